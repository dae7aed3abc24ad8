/** Fills the source and the solution of a system, scaled by a power of two that suits float32. */
import { invalidInput } from '../errors.ts';
import type { Workspace } from '../gpu/runner.ts';
import type { Stream } from '../gpu/stream.ts';
import type { GpuVectors } from '../gpu/vectors.ts';
import { cellLattice } from '../problem/grid.ts';
import { largestOf, checkSamples, type Samples } from '../problem/sample.ts';
import type { BoxMatrix } from './box-matrix.ts';
import { exponentOf } from './coefficients.ts';
import type { BandMatrix } from './band-matrix.ts';
import { denseBuffer, importField, largestIn, upload } from './transfer.ts';

/** The largest entry of a source becomes 2 to this power: squares neither overflow nor, at any tolerance, underflow. */
export const SOURCE_MAGNITUDE = 12;
/** A guess this far above the scale of the solution would overflow the residual's norm. */
const LARGEST_GUESS = 2 ** 40;

/** A value for each unknown. Those of the band rows replace their cells'. */
export interface FieldValues {
  readonly name: string;
  readonly cells: Samples | GPUBuffer;
  /** By row. A source is times the row's share of its cell, and must be given if there is a band. */
  readonly band?: Float64Array;
  /** A source without the terms of a jump in u. Their sum is 0, and their rounding could outweigh all the rest. */
  readonly withoutJump?: () => FieldValues;
}

/** Checked, with the largest magnitude over the open cells. */
export interface Measured extends FieldValues {
  readonly largest: number;
}

function isOnHost(cells: FieldValues['cells']): cells is Samples {
  return typeof cells === 'number' || ArrayBuffer.isView(cells);
}

export class Loader {
  /** The source is held over 2 to this power. */
  sourceExponent = 0;
  readonly #stream: Stream;
  readonly #vectors: GpuVectors;
  readonly #box: BoxMatrix;
  readonly #band: BandMatrix | undefined;

  constructor({ stream }: Workspace, vectors: GpuVectors, box: BoxMatrix, band?: BandMatrix) {
    this.#stream = stream;
    this.#vectors = vectors;
    this.#box = box;
    this.#band = band;
  }

  /** The solution is held over 2 to this power. */
  get solutionExponent(): number {
    return this.sourceExponent - this.#box.coefficients.exponent;
  }

  async measure(field: FieldValues): Promise<Measured> {
    const { name, cells, band } = field;
    if (isOnHost(cells)) {
      const { min, max } = checkSamples(
        name,
        cells,
        'finite',
        cellLattice(this.#box.grid),
        this.#box.coefficients.solid,
      );
      return { ...field, largest: Math.max(-min, max, band ? largestOf(band) : 0) };
    }
    const largest = await largestIn(this.#stream, this.#vectors, this.#box.operator, cells);
    if (Number.isFinite(largest)) return { ...field, largest };
    throw invalidInput(name, `the GPUBuffer holds ${largest} in an open cell, but every value must be finite.`);
  }

  /** Chooses the exponents for a source of this size. */
  scaleFor(largest: number): void {
    this.sourceExponent =
      largest > 0 ? Math.max(-1000, exponentOf(largest) - SOURCE_MAGNITUDE) : this.#box.coefficients.exponent;
    if (this.solutionExponent < 1000) return;
    throw invalidInput('source', 'the solution is beyond the range of float64. State the problem in other units.');
  }

  /** The most that the source or a wall brings into a cell. */
  largestOf(source: Measured): number {
    return Math.max(source.largest, ...this.#box.walls.map((wall) => wall.largestInflow));
  }

  /** f = the source and the walls' inflow. `largestOther` bounds what the caller will add. */
  async loadSource(f: GPUBuffer, source: Measured, largestOther = 0): Promise<void> {
    this.scaleFor(Math.max(this.largestOf(source), largestOther));
    await this.load(f, source, this.sourceExponent, () => this.#box.addInflow(f, this.sourceExponent));
  }

  /** A wide vector = the values over 2^exponent. What `addWalls` records counts in the ordinary cells alone. */
  async load(vector: GPUBuffer, values: Measured, exponent: number, addWalls?: () => void): Promise<void> {
    await this.#loadCells(vector, values, exponent);
    addWalls?.();
    if (values.band) await this.#band?.set(vector, values.band, 2 ** -exponent);
  }

  /** Whether a guess is in any proportion to the source. The scaled solution may be as large as √contrast. */
  admits({ largest }: Measured): boolean {
    const { beta } = this.#box.coefficients;
    return largest * 2 ** -this.solutionExponent <= LARGEST_GUESS * Math.sqrt(beta.max / beta.min);
  }

  loadSolution(x: GPUBuffer, values: Measured): Promise<void> {
    return this.load(x, values, this.solutionExponent);
  }

  /** Records the loading of a caller's buffers. Nothing is known of their size, so the solution keeps its units. */
  record(f: GPUBuffer, source: GPUBuffer, x: GPUBuffer, guess: GPUBuffer): void {
    const { operator } = this.#box;
    this.scaleFor(0);
    importField(this.#stream, this.#vectors, operator, denseBuffer(source, -this.sourceExponent), f);
    this.#box.addInflow(f, this.sourceExponent);
    importField(this.#stream, this.#vectors, operator, denseBuffer(guess, 0), x);
  }

  async #loadCells(vector: GPUBuffer, { cells, largest }: Measured, exponent: number): Promise<void> {
    if (largest === 0 || cells === 0) return this.#stream.clear(vector);
    const field = isOnHost(cells)
      ? await upload(this.#stream, this.#vectors, cells, { factor: 2 ** -exponent })
      : denseBuffer(cells, -exponent);
    importField(this.#stream, this.#vectors, this.#box.operator, field, vector);
  }
}
