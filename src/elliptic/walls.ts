/**
 * The sides of the box. From a·u + b·∂u/∂n = g, with u at the face taken as u + (h/2)·∂u/∂n, a wall draws
 * β·(a·u − g)/((b + a·h/2)·h) from the cell behind it: a conductance for the matrix, and an inflow for the source.
 */
import { invalidInput } from '../errors.ts';
import type { Launch } from '../gpu/dispatch.ts';
import type { Stream } from '../gpu/stream.ts';
import { checkRobinSigns } from '../problem/check-condition.ts';
import type { CheckedHostField, Grid, Lattice, Wall } from '../problem/checked.ts';
import { describePoint, pointCount, sideLattice } from '../problem/grid.ts';
import { largestOf, checkSamples, sample, type Samples } from '../problem/sample.ts';
import { exponentOf, valueAt, type Coefficients } from './coefficients.ts';

/** As `WallFace` in shaders/elliptic/side.wgsl. */
const FACE_FLOATS = 4;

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
  /** Whether the resistance differs between faces. */
  readonly varies: boolean;
  readonly buffer: GPUBuffer;
  /** 0 if the buffer holds one face for all. */
  readonly stride: number;
  /** The buffer holds the inflow over 2 to this power. */
  #inflowExponent = -Infinity;
  /** The most that the wall adds to the source of a cell. */
  largestInflow = 0;
  readonly #grid: Grid;
  readonly #coefficients: Coefficients;
  readonly #points: Lattice;
  readonly #a: Samples;
  /** betaUnit/((b + a·h/2)·h) */
  readonly #weights: Float64Array;

  constructor(stream: Stream, wall: Wall, grid: Grid, coefficients: Coefficients) {
    const points = sideLattice(grid, wall.axis, wall.end);
    const [a, b] = [sampleChecked(wall.a, points, 0), sampleChecked(wall.b, points, 0)];
    const h = grid.spacing[wall.axis];
    this.wall = wall;
    this.direction = 2 * wall.axis + wall.end;
    this.faceCount = pointCount(points);
    this.stride = [wall.a, wall.b, wall.value].every((field) => field.kind === 'constant') ? 0 : 1;
    this.#weights = new Float64Array(this.stride ? this.faceCount : 1);
    let [least, greatest] = [Infinity, 0];
    for (let face = 0; face < this.#weights.length; face++) {
      const [faceA, faceB] = [valueAt(a, face), valueAt(b, face)];
      checkRobinSigns(wall.a.name, faceA, faceB, () => (this.stride ? ` at ${describePoint(points, face)}` : ''));
      this.#weights[face] = coefficients.betaUnit / (faceB + (faceA * h) / 2) / h;
      least = Math.min(least, Math.abs(faceB / (faceA * h)));
      greatest = Math.max(greatest, Math.abs(faceB / (faceA * h)));
    }
    this.resistance = least;
    this.varies = least !== greatest;
    this.buffer = stream.memory.allocate(`wall ${wall.side}`, 4 * FACE_FLOATS * this.#weights.length);
    this.#grid = grid;
    this.#coefficients = coefficients;
    this.#points = points;
    this.#a = a;
  }

  /** Whether its data depend on the time. */
  get changes(): boolean {
    return this.wall.value.kind === 'formula' && this.wall.value.dependsOnTime;
  }

  get flows(): boolean {
    return this.#inflowExponent > -1000;
  }

  /** Samples the wall's data and sends them to the GPU. */
  async load(stream: Stream, time: number): Promise<void> {
    const values = sampleChecked(this.wall.value, this.#points, time);
    const inflows = this.#weights.map((weight, face) => weight * valueAt(values, face));
    const largest = largestOf(inflows);
    if (largest > 1e290) throw invalidInput(this.wall.value.name, 'β·value/h² overflows. Use other units.');
    this.largestInflow = largest > 0 ? this.#largestOnOpenCells(inflows) : 0;
    this.#inflowExponent = exponentOf(largest);

    const conductanceScale = 2 ** -this.#coefficients.exponent;
    const inflowScale = this.flows ? 2 ** -this.#inflowExponent : 0;
    const words = new Float32Array(FACE_FLOATS * inflows.length);
    inflows.forEach((inflow, face) => {
      const conductance = this.#weights[face] * valueAt(this.#a, face) * conductanceScale;
      const at = FACE_FLOATS * face;
      words[at] = conductance;
      words[at + 1] = conductance - words[at];
      words[at + 2] = inflow * inflowScale;
      words[at + 3] = inflow * inflowScale - words[at + 2];
    });
    await stream.write(this.buffer, 0, words);
  }

  #largestOnOpenCells(inflows: Float64Array): number {
    const { beta, solid, betaUnit } = this.#coefficients;
    const { axis, end } = this.wall;
    const { cells } = this.#grid;
    const stride = cells.slice(0, axis).reduce((product, count) => product * count, 1);
    let largest = 0;
    for (let face = 0; face < this.faceCount; face++) {
      const cell = (face % stride) + stride * (end * (cells[axis] - 1) + cells[axis] * Math.floor(face / stride));
      if (solid?.[cell]) continue;
      largest = Math.max(largest, Math.abs(inflows[face * this.stride]) * (valueAt(beta.samples, cell) / betaUnit));
    }
    return largest;
  }

  /** What turns the buffer's inflow into a share of a source that is held over 2^sourceExponent. */
  inflowFactor(sourceExponent: number): number {
    return 2 ** Math.min(this.#inflowExponent - sourceExponent, 120);
  }

  /** The launch of elliptic/fold-wall, still without its medium. */
  fold(vector: GPUBuffer, conductanceFactor: number, inflowFactor: number): Launch {
    const params = { direction: this.direction, stride: this.stride, conductanceFactor, inflowFactor };
    return {
      resources: { params, wall: this.buffer, vector },
      invocations: this.faceCount,
      bytes: 24 * this.faceCount,
    };
  }
}
