/** Fills the source and the solution of a system, scaled by a power of two that suits float32. */
import { invalidInput } from '../errors.ts';
import type { Workshop } from '../gpu/runner.ts';
import type { Stream } from '../gpu/stream.ts';
import type { GpuVectors } from '../gpu/vectors.ts';
import type { CheckedField } from '../problem/checked.ts';
import { cellLattice } from '../problem/grid.ts';
import { checkSamples, sample, type Samples } from '../problem/sample.ts';
import type { BoxMatrix } from './box-matrix.ts';
import { exponentOf } from './coefficients.ts';
import { denseBuffer, importField, largestIn, upload } from './transfer.ts';

/** The largest entry of a source becomes 2 to this power: squares neither overflow nor, at any tolerance, underflow. */
const SOURCE_MAGNITUDE = 12;
/** A guess this far above the scale of the solution would overflow the residual's norm. */
const LARGEST_GUESS = 2 ** 44;

/** A field that has been checked, with its largest magnitude over the open cells. */
export interface Measured {
  readonly values: Samples | GPUBuffer;
  readonly largest: number;
}

export class Loader {
  /** The source is held over 2 to this power. */
  sourceExponent = 0;
  readonly #workshop: Workshop;
  readonly #stream: Stream;
  readonly #vectors: GpuVectors;
  readonly #box: BoxMatrix;

  constructor(workshop: Workshop, vectors: GpuVectors, box: BoxMatrix) {
    this.#workshop = workshop;
    this.#stream = workshop.stream;
    this.#vectors = vectors;
    this.#box = box;
  }

  /** The solution is held over 2 to this power. */
  get solutionExponent(): number {
    return this.sourceExponent - this.#box.coefficients.exponent;
  }

  async measure(field: CheckedField, time = 0): Promise<Measured> {
    if (field.kind !== 'buffer') {
      const samples = this.#workshop.untimed(() => sample(field, cellLattice(this.#box.grid), time));
      return this.measureSamples(field.name, samples);
    }
    const largest = await largestIn(this.#stream, this.#vectors, this.#box.operator, field.buffer);
    if (Number.isFinite(largest)) return { values: field.buffer, largest };
    throw invalidInput(field.name, `the GPUBuffer holds ${largest} in an open cell, but every value must be finite.`);
  }

  measureSamples(name: string, values: Samples): Measured {
    const { grid, coefficients } = this.#box;
    const { min, max } = checkSamples(name, values, 'finite', cellLattice(grid), coefficients.solid);
    return { values, largest: Math.max(0, -min, max) };
  }

  /** f = the source and the walls' inflow. `largestOther` bounds what the caller will add. */
  async loadSource(f: GPUBuffer, source: Measured, largestOther = 0): Promise<void> {
    const largest = Math.max(source.largest, largestOther, ...this.#box.walls.map((wall) => wall.largestInflow));
    this.sourceExponent = largest > 0 ? Math.max(-1000, exponentOf(largest) - SOURCE_MAGNITUDE) : 0;
    if (Math.abs(this.solutionExponent) > 1000 && largest > 0) {
      throw invalidInput('source', 'the solution is beyond the range of float64. State the problem in other units.');
    }
    await this.#load(f, source, this.sourceExponent);
    this.#box.addInflow(f, this.sourceExponent);
  }

  /** Returns false, and loads nothing, for a guess that is out of all proportion to the source. */
  async loadGuess(x: GPUBuffer, guess: Measured): Promise<boolean> {
    const usable = guess.largest * 2 ** -this.solutionExponent <= LARGEST_GUESS * this.#leastDiagonal() ** -1;
    if (usable) await this.#load(x, guess, this.solutionExponent);
    return usable;
  }

  /** Records the loading of a caller's buffers. Nothing is known of their size, so the solution keeps its units. */
  record(f: GPUBuffer, source: GPUBuffer, x: GPUBuffer, guess: GPUBuffer): void {
    const { operator, coefficients } = this.#box;
    this.sourceExponent = coefficients.exponent;
    importField(this.#stream, this.#vectors, operator, denseBuffer(source, -this.sourceExponent), f);
    this.#box.addInflow(f, this.sourceExponent);
    importField(this.#stream, this.#vectors, operator, denseBuffer(guess, 0), x);
  }

  /** The scaled matrix has diagonal entries from about this to its reciprocal. */
  #leastDiagonal(): number {
    const { beta } = this.#box.coefficients;
    return Math.sqrt(beta.min / beta.max);
  }

  async #load(vector: GPUBuffer, { values, largest }: Measured, exponent: number): Promise<void> {
    if (largest === 0) return this.#stream.clear(vector);
    const field =
      typeof values === 'number' || ArrayBuffer.isView(values)
        ? await upload(this.#stream, this.#vectors, values, { factor: 2 ** -exponent })
        : denseBuffer(values, -exponent);
    importField(this.#stream, this.#vectors, this.#box.operator, field, vector);
  }
}
