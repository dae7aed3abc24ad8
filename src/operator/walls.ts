/**
 * The sides of the box. Each face draws weight·(a·u − g) from the cell behind it, with the weight of `wallFlux`: a
 * conductance for the matrix, and an inflow for the source.
 */
import { invalidInput } from '../errors.ts';
import type { Launch } from '../gpu/dispatch.ts';
import type { Stream } from '../gpu/stream.ts';
import { wordsOf } from '../gpu/vectors.ts';
import { checkRobinSigns } from '../problem/check-condition.ts';
import type { CheckedHostField, Grid, Lattice, Wall } from '../problem/checked.ts';
import { describePoint, pointCount, sideLattice } from '../problem/grid.ts';
import { largestOf, checkSamples, sample, type Samples } from '../problem/sample.ts';
import { exponentOf, valueAt, type Coefficients } from './coefficients.ts';
import { wallFlux } from './convection/scheme.ts';
import { cellBehind } from './wall-beta.ts';

/** As `WallFace` in shaders/operator/side.wgsl. */
const FACE_FLOATS = 8;
/** Below this conductance in the matrix's units, g/a may be beyond float32's range in those of u. g is then a supply. */
const WEAKEST_HOLD = 2 ** -60;

function sampleChecked(field: CheckedHostField, points: Lattice, time: number): Samples {
  const samples = sample(field, points, time);
  checkSamples(field.name, samples, 'finite', points);
  return samples;
}

export class GpuWall {
  readonly wall: Wall;
  /** 2·axis + end. */
  readonly direction: number;
  readonly faceCount: number;
  /** Beyond the face, in cell widths: b/(a·h), where that is least. */
  readonly resistance: number;
  /** Whether the conductance differs between faces, or from that of the resistance. */
  readonly varies: boolean;
  readonly buffer: GPUBuffer;
  /** 0 if the buffer holds one face for all. */
  readonly stride: number;
  /** The buffer holds the inflows and the values over 2 to these powers. */
  #inflowExponent = -Infinity;
  #valueExponent = -Infinity;
  /** The most that the wall adds to the source of a cell. */
  largestInflow = 0;
  readonly #grid: Grid;
  readonly #coefficients: Coefficients;
  readonly #points: Lattice;
  readonly #a: Samples;
  /** The GPU multiplies them by the cell's β over `betaUnit`. */
  readonly #weights: Float64Array;

  /** `outflows` are those of a flow through the faces. */
  constructor(stream: Stream, wall: Wall, grid: Grid, coefficients: Coefficients, outflows?: Float64Array) {
    const points = sideLattice(grid, wall.axis, wall.end);
    const [a, b] = [sampleChecked(wall.a, points, 0), sampleChecked(wall.b, points, 0)];
    const h = grid.spacing[wall.axis];
    this.wall = wall;
    this.#grid = grid;
    this.#coefficients = coefficients;
    this.direction = 2 * wall.axis + wall.end;
    this.faceCount = pointCount(points);
    const ratios = coefficients.wallRatios?.[this.direction];
    this.stride =
      !ratios && !outflows && [wall.a, wall.b, wall.value].every((field) => field.kind === 'constant') ? 0 : 1;
    this.#weights = new Float64Array(this.stride ? this.faceCount : 1);
    let [least, greatest] = [Infinity, 0];
    for (let face = 0; face < this.#weights.length; face++) {
      const [faceA, faceB] = [valueAt(a, face), valueAt(b, face) / (ratios?.[face] ?? 1)];
      checkRobinSigns(wall.a.name, faceA, faceB, () => (this.stride ? ` at ${describePoint(points, face)}` : ''));
      const outflow = outflows?.[face] ? outflows[face] / this.#relativeBeta(face) : 0;
      this.#weights[face] = wallFlux((2 * coefficients.betaUnit) / h / h, outflow, h / 2, faceA, faceB).weight;
      least = Math.min(least, Math.abs(faceB / (faceA * h)));
      greatest = Math.max(greatest, Math.abs(faceB / (faceA * h)));
    }
    this.resistance = least;
    this.varies = least !== greatest || (outflows !== undefined && least < Infinity);
    this.#points = points;
    this.#a = a;
    this.buffer = stream.memory.holding(`wall ${wall.side}`, this.#wordsAt(0));
  }

  /** Whether its data depend on the time. */
  get changes(): boolean {
    return this.wall.value.kind === 'formula' && this.wall.value.dependsOnTime;
  }

  get hasInflow(): boolean {
    return this.#inflowExponent > -1000;
  }

  /** Samples the wall's data and sends them to the GPU. */
  load(stream: Stream, time: number): Promise<void> {
    return stream.write(this.buffer, 0, this.#wordsAt(time));
  }

  #wordsAt(time: number): Float32Array<ArrayBuffer> {
    const data = sampleChecked(this.wall.value, this.#points, time);
    const inflows = this.#weights.map((weight, face) => weight * valueAt(data, face));
    const largest = largestOf(inflows);
    if (largest > 1e290) throw invalidInput(this.wall.value.name, 'β·value/h² overflows. Use other units.');
    const conductances = this.#weights.map((weight, face) => weight * valueAt(this.#a, face));
    const { beta, betaUnit, exponent } = this.#coefficients;
    const weakest = WEAKEST_HOLD * 2 ** exponent * (betaUnit / beta.min);
    const values = conductances.map((held, face) =>
      held > weakest ? valueAt(data, face) / valueAt(this.#a, face) : 0,
    );
    this.largestInflow = largest > 0 ? this.#largestOnOpenCells(inflows) : 0;
    this.#inflowExponent = exponentOf(largest);
    this.#valueExponent = Math.max(exponentOf(largestOf(values)), -1000);

    const conductanceScale = 2 ** -exponent;
    const [inflowScale, valueScale] = [this.hasInflow ? 2 ** -this.#inflowExponent : 0, 2 ** -this.#valueExponent];
    const numbers = new Float64Array((FACE_FLOATS / 2) * inflows.length);
    inflows.forEach((inflow, face) => {
      const at = (FACE_FLOATS / 2) * face;
      numbers[at] = conductances[face] * conductanceScale;
      numbers[at + 1] = inflow * inflowScale;
      numbers[at + 2] = values[face] * valueScale;
      numbers[at + 3] = conductances[face] > weakest ? 0 : numbers[at + 1];
    });
    return wordsOf(numbers);
  }

  /** β behind a face over `betaUnit`, or 0 in a solid. */
  #relativeBeta(face: number): number {
    const { beta, solid, betaUnit } = this.#coefficients;
    const cell = cellBehind(this.#grid, this.wall, face);
    return solid?.[cell] ? 0 : valueAt(beta.samples, cell) / betaUnit;
  }

  conductanceAt(face: number): number {
    return this.#weights[face * this.stride] * valueAt(this.#a, face) * this.#relativeBeta(face);
  }

  #largestOnOpenCells(inflows: Float64Array): number {
    let largest = 0;
    for (let face = 0; face < this.faceCount; face++) {
      largest = Math.max(largest, Math.abs(inflows[face * this.stride]) * this.#relativeBeta(face));
    }
    return largest;
  }

  /** What turns the buffer's inflow into a share of a source that is held over 2^sourceExponent. */
  inflowFactor(sourceExponent: number): number {
    return 2 ** Math.min(this.#inflowExponent - sourceExponent, 120);
  }

  /** What turns the buffer's values and supplies into the units of a solution that is held over 2^exponent. */
  outflowFactors(exponent: number): number[] {
    const valueFactor = 2 ** Math.min(this.#valueExponent - exponent, 120);
    return [valueFactor, this.inflowFactor(exponent + this.#coefficients.exponent)];
  }

  /** The launch of operator/fold-wall, still without its medium. */
  fold(vector: GPUBuffer, conductanceFactor: number, inflowFactor: number): Launch {
    const params = { direction: this.direction, stride: this.stride, conductanceFactor, inflowFactor };
    return {
      resources: { params, wall: this.buffer, vector },
      invocations: this.faceCount,
      bytes: 24 * this.faceCount,
    };
  }
}
