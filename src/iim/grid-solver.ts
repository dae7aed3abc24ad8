/** Solves on the grid for given corrections to its irregular rows, and reads back what the surface needs. */
import { exponentOf } from '../elliptic/coefficients.ts';
import { type Measured, SOURCE_MAGNITUDE } from '../elliptic/loader.ts';
import { FloatingRegions } from '../elliptic/regions.ts';
import { operandsOf } from '../elliptic/solution.ts';
import { Selection } from '../elliptic/special-matrix.ts';
import type { Operands, Solved } from '../elliptic/system.ts';
import { download } from '../elliptic/transfer.ts';
import { cellVolume } from '../geometry/surface.ts';
import type { Stream } from '../gpu/stream.ts';
import { wordsOf } from '../gpu/vectors.ts';
import { slotOf } from '../multigrid/shape.ts';
import { largestOf } from '../problem/sample.ts';
import type { Discretisation } from './discretise.ts';
import { type GridMatrix, vectorOf } from './matrix.ts';
import { isZero } from './media.ts';

const MOST_ITERATIONS = 100;

export interface Reading {
  /** u in the cells that the traces are fitted to. */
  readonly near: Float64Array;
  /** ∫(f − σu) over the cells of each stiff region. */
  readonly totals: Float64Array;
}

/** Sums over the stiff regions. `units` turns them into integrals. */
interface Summing {
  readonly regions: FloatingRegions;
  readonly units: readonly number[];
  readonly sigma: GPUBuffer | undefined;
}

async function summingOf(stream: Stream, matrix: GridMatrix, { stiff, geometry, media }: Discretisation) {
  if (!stiff) return undefined;
  const { regions } = stiff.balance;
  const entries = new Map(regions.map(({ label }, entry) => [label, entry + 1]));
  const labels = Float32Array.from(stiff.labels, (label) => entries.get(label) ?? 0);
  const layout = { count: regions.length, labels: await vectorOf(stream, matrix, 'labels of regions', labels) };
  const [{ sigma }, scale] = [media.cells, 2 ** -matrix.box.coefficients.exponent];
  return {
    regions: new FloatingRegions(stream, matrix.vectors, matrix.box.operator, layout),
    units: regions.map(({ side }) => media.units[side] * cellVolume(geometry.grid)),
    sigma: isZero(sigma) ? undefined : await vectorOf(stream, matrix, 'coefficient σ', sigma, scale),
  };
}

export class GridSolver {
  readonly matrix: GridMatrix;
  cycles = 0;
  readonly #stream: Stream;
  readonly #summing: Summing | undefined;
  readonly #rows: Selection | undefined;
  readonly #near: Selection | undefined;
  readonly #operands: Operands;
  /** The source with the walls' inflow, and no corrections. */
  readonly #source: GPUBuffer;
  /** Each response is held as if its source were over 2 to this power. */
  readonly #exponents: number[] = [];
  #hasGuess = false;

  static async build(stream: Stream, matrix: GridMatrix, discretisation: Discretisation): Promise<GridSolver> {
    return new GridSolver(stream, matrix, discretisation, await summingOf(stream, matrix, discretisation));
  }

  private constructor(stream: Stream, matrix: GridMatrix, { rows, traces }: Discretisation, summing?: Summing) {
    const { vectors, box } = matrix;
    const select = (cells: Uint32Array | Float64Array): Selection | undefined => {
      const slots = Uint32Array.from(cells, (cell) => slotOf(box.grid.cells, cell));
      return slots.length > 0 ? new Selection(stream, slots, vectors.length) : undefined;
    };
    [this.matrix, this.#stream, this.#summing] = [matrix, stream, summing];
    [this.#rows, this.#near] = [select(rows.cells), select(traces.cells.keys)];
    this.#operands = operandsOf(matrix);
    this.#source = vectors.wideVector(2);
  }

  /** The corrections only set the scale. It resolves to whether the guess was taken. */
  async load(source: Measured, corrections: Float64Array, guess: Measured | undefined): Promise<boolean> {
    const { loader } = this.matrix;
    await loader.loadSource(this.#source, source, largestOf(corrections));
    this.#hasGuess = guess !== undefined && guess.largest > 0 && loader.admits(guess);
    if (guess && this.#hasGuess) await loader.loadSolution(this.#operands.x, guess);
    return this.#hasGuess;
  }

  /** With the source, from the last solution, which it replaces. */
  async solve(corrections: Float64Array, tolerance: number): Promise<Solved & Reading> {
    const { f } = this.#operands;
    const exponent = this.matrix.loader.sourceExponent;
    this.#stream.copy(this.#source, 0, f, 0, f.size);
    const solved = await this.#solve(this.#operands, corrections, exponent, tolerance, this.#hasGuess);
    this.#hasGuess = true;
    return { ...solved, ...(await this.#read(this.#operands.x, exponent, true)) };
  }

  /** With the corrections alone. The solution is left as it is, and the response is kept under a number. */
  async respond(number: number, corrections: Float64Array, tolerance: number): Promise<Reading> {
    const operands = { x: this.#response(number), f: this.#operands.f };
    const exponent = Math.max(exponentOf(largestOf(corrections) || 1) - SOURCE_MAGNITUDE, -1000);
    this.#exponents[number] = exponent;
    this.#stream.clear(operands.f);
    await this.#solve(operands, corrections, exponent, tolerance, false);
    return this.#read(operands.x, exponent, false);
  }

  /** Adds a multiple of a response to the solution. */
  advance(weight: number, number: number): Promise<void> {
    const { vectors, loader } = this.matrix;
    const factor = weight * 2 ** (this.#exponents[number] - loader.sourceExponent);
    return vectors.blendWide(this.#operands.x, 1, factor, this.#response(number));
  }

  #response(number: number): GPUBuffer {
    return this.matrix.vectors.wideVector(3 + number);
  }

  async #solve(operands: Operands, corrections: Float64Array, exponent: number, tolerance: number, hasGuess: boolean) {
    await this.#rows?.write(operands.f, wordsOf(corrections, 2 ** -exponent), 'add');
    const solved = await this.matrix.system.solve(operands, { tolerance, hasGuess, maxIterations: MOST_ITERATIONS });
    this.cycles += solved.cycles;
    return solved;
  }

  async #read(x: GPUBuffer, exponent: number, withSource: boolean): Promise<Reading> {
    const { vectors, box } = this.matrix;
    const factor = 2 ** (exponent - box.coefficients.exponent);
    const none = new Float64Array(0);
    const [near] = this.#near ? await download(this.#stream, [this.#near.download(x, factor)]) : [none];
    if (!this.#summing) return { near, totals: none };
    const { regions, units, sigma } = this.#summing;
    if (!withSource && !sigma) return { near, totals: new Float64Array(units.length) };
    const { f } = this.#operands;
    if (withSource) this.#stream.copy(this.#source, 0, f, 0, f.size);
    else this.#stream.clear(f);
    if (sigma) await vectors.blendWide(f, 1, -1, x, sigma);
    return { near, totals: (await regions.totals(f)).map((total, entry) => total * 2 ** exponent * units[entry]) };
  }
}
