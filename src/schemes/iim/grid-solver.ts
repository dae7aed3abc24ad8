/** Solves on the grid for given corrections to its irregular rows, and reads back what the surface needs. */
import type { Assembly } from '../../operator/assembly.ts';
import { exponentOf } from '../../operator/coefficients.ts';
import type { Deviation } from '../../solve/deviation.ts';
import { type Measured, SOURCE_MAGNITUDE } from '../../operator/loader.ts';
import { FloatingRegions } from '../../operator/null-space.ts';
import { operandsOf, type Part } from '../../operator/solution.ts';
import { Selection } from '../../operator/selection.ts';
import type { SolveControls, Operands, Solved } from '../../operator/system.ts';
import { download } from '../../operator/transfer.ts';
import { cellVolume } from '../../geometry/surface.ts';
import type { Stream } from '../../gpu/stream.ts';
import { wordsOf } from '../../gpu/vectors.ts';
import { amplificationOf } from '../../krylov/verdict.ts';
import { slotOf } from '../../multigrid/shape.ts';
import { largestOf } from '../../problem/sample.ts';
import type { Discretisation } from './discretise.ts';
import { vectorOf } from './matrix.ts';
import { isZero } from './media.ts';

const MOST_ITERATIONS = 100;

export function added(one: Float64Array, other: Float64Array): Float64Array {
  return one.map((value, at) => value + other[at]);
}

type GridControls = Pick<SolveControls, 'tolerance'> & Partial<Pick<SolveControls, 'floor' | 'maxIterations'>>;

export interface Reading {
  /** u in the cells that the traces are fitted to. */
  readonly near: Float64Array;
  /** ∫(f − σu) over the cells of each balanced conductor. */
  readonly totals: Float64Array;
}

/** Sums over the balanced conductors. `units` turns them into integrals. */
interface ConductorSums {
  readonly regions: FloatingRegions;
  readonly units: readonly number[];
  readonly sigma: GPUBuffer | undefined;
}

async function conductorSumsOf(stream: Stream, matrix: Assembly, discretisation: Discretisation) {
  const { balance, geometry, media } = discretisation;
  if (!balance?.regions.length) return undefined;
  const { regions } = balance;
  const entries = new Map(regions.map(({ label }, entry) => [label, entry + 1]));
  const labels = Float32Array.from(discretisation.labels, (label) => entries.get(label) ?? 0);
  const layout = { count: regions.length, labels: await vectorOf(stream, matrix, 'labels of regions', labels) };
  const [{ sigma }, factor] = [media.cells, 2 ** -matrix.box.coefficients.exponent];
  return {
    regions: new FloatingRegions(stream, matrix.vectors, matrix.box.operator, layout),
    units: regions.map(({ side }) => media.units[side] * cellVolume(geometry.grid)),
    sigma: isZero(sigma) ? undefined : await vectorOf(stream, matrix, 'coefficient σ', sigma, { factor, wide: true }),
  };
}

export class GridSolver {
  readonly matrix: Assembly;
  cycles = 0;
  /** By how much a cycle may fall short of the error. */
  amplification = 1;
  readonly #stream: Stream;
  readonly #sums: ConductorSums | undefined;
  readonly #rows: Selection | undefined;
  readonly #near: Selection | undefined;
  readonly #operands: Operands;
  /** The source with the walls' inflow, and no corrections; or the defect of a base. */
  readonly #source: GPUBuffer;
  /** It is held over 2 to this power. */
  #exponent = 0;
  /** The integral of the problem's own source over each balanced conductor. */
  #supplies: Float64Array = new Float64Array(0);
  /** The norm that residuals are measured against, where that is not the norm of the source. */
  #reference: number | undefined;
  /** Each response is held as if its source were over 2 to this power. */
  readonly #exponents: number[] = [];
  #hasGuess = false;
  /** The solution is u, and not a deviation from a base. */
  #isWhole = true;

  static async build(stream: Stream, matrix: Assembly, discretisation: Discretisation): Promise<GridSolver> {
    return new GridSolver(stream, matrix, discretisation, await conductorSumsOf(stream, matrix, discretisation));
  }

  private constructor(stream: Stream, matrix: Assembly, { rows, traces }: Discretisation, sums?: ConductorSums) {
    const { vectors, box } = matrix;
    const select = (cells: Uint32Array | Float64Array): Selection | undefined => {
      const slots = Uint32Array.from(cells, (cell) => slotOf(box.grid.cells, cell));
      return slots.length > 0 ? new Selection(stream, slots, vectors.length) : undefined;
    };
    [this.matrix, this.#stream, this.#sums] = [matrix, stream, sums];
    [this.#rows, this.#near] = [select(rows.cells), select(traces.cells.keys)];
    this.#operands = operandsOf(matrix);
    this.#source = vectors.wideVector('innerF');
  }

  /** About the largest term of the equation that is being solved. */
  get sourceSize(): number {
    if (this.#reference === undefined) return 2 ** (this.#exponent + SOURCE_MAGNITUDE);
    return this.#reference / Math.sqrt(this.matrix.vectors.length);
  }

  /** The value of u that such a term makes in its own row. */
  get solutionSize(): number {
    return this.sourceSize * 2 ** -this.matrix.box.coefficients.exponent;
  }

  /** The corrections only set the scale. It resolves to whether the guess was taken. */
  async load(source: Measured, corrections: Float64Array, guess: Measured | undefined): Promise<boolean> {
    const { loader } = this.matrix;
    await loader.loadSource(this.#source, source, largestOf(corrections));
    [this.#exponent, this.#reference, this.amplification] = [loader.sourceExponent, undefined, 1];
    this.#isWhole = true;
    this.#supplies = await this.#totals(this.#source, this.#exponent);
    this.#hasGuess = guess !== undefined && guess.largest > 0 && loader.admits(guess);
    if (guess && this.#hasGuess) await loader.loadSolution(this.#operands.x, guess);
    return this.#hasGuess;
  }

  /** Goes on with the equation of a deviation that has just been rebased. */
  deviate(deviation: Deviation): void {
    const { f } = this.#operands;
    this.#stream.copy(f, 0, this.#source, 0, f.size);
    [this.#exponent, this.#isWhole] = [deviation.sourceExponent, false];
  }

  /** Scales that equation down if corrections of this size would dwarf its source. */
  async makeRoom(deviation: Deviation, corrections: Float64Array): Promise<void> {
    const excess = exponentOf(largestOf(corrections)) - SOURCE_MAGNITUDE - this.#exponent;
    if (!(excess > 0)) return;
    for (const vector of [this.#operands.x, this.#source])
      await this.matrix.vectors.blendWide(vector, 2 ** -excess, 0, deviation.base);
    deviation.exponent += excess;
    this.#exponent += excess;
  }

  /** Adds an estimate of its error to the solution. The next solves measure their residuals against `reference`. */
  startFrom(correction: GPUBuffer, reference: number): void {
    const { vectors } = this.matrix;
    vectors.advance(this.#operands.x, vectors.one, correction);
    this.#reference = reference || undefined;
  }

  /** With the source, from the last solution, which it replaces. The norm is in the equation's own units. */
  async solve(corrections: Float64Array, tolerance: number): Promise<Solved & Reading> {
    const [unit, reference] = [2 ** this.#exponent, this.#reference];
    const controls = reference ? { tolerance: 0, floor: (tolerance * reference) / unit } : { tolerance };
    const solved = await this.#solveWithSource(corrections, controls);
    this.amplification = amplificationOf(solved) ?? this.amplification;
    const norm = solved.norm * unit;
    const relativeResidual = solved.relativeResidual * (reference ? norm / reference : 1);
    const reading = await this.read(this.#part(this.#operands.x, this.#exponent), this.#isWhole);
    return { ...solved, norm, relativeResidual, ...reading };
  }

  /** The norms of the corrected source and of the solution's residual, which it leaves for an estimate of the error. */
  async measure(corrections: Float64Array): Promise<{ whole: number; left: number }> {
    const { norm, relativeResidual } = await this.#solveWithSource(corrections, { tolerance: 0, maxIterations: 0 });
    const whole = norm * 2 ** this.#exponent;
    return { whole, left: whole * relativeResidual };
  }

  /** Reads one cycle on the residual that was left last. */
  async readError(): Promise<Reading> {
    const { vectors, system } = this.matrix;
    const wide = this.#response(0);
    this.#stream.clear(wide);
    vectors.advance(wide, vectors.one, system.estimateError());
    this.cycles++;
    return this.read(this.#part(wide, this.#exponent));
  }

  /** With the corrections alone. The solution is left as it is, and the response is kept under a number. */
  async respond(number: number, corrections: Float64Array, tolerance: number): Promise<Reading> {
    const operands = { x: this.#response(number), f: this.#operands.f };
    const exponent = Math.max(exponentOf(largestOf(corrections) || 1) - SOURCE_MAGNITUDE, -1000);
    this.#exponents[number] = exponent;
    this.#stream.clear(operands.f);
    await this.#solve(operands, corrections, exponent, { tolerance, hasGuess: false });
    return this.read(this.#part(operands.x, exponent));
  }

  /** Adds a multiple of a response to the solution. */
  advance(weight: number, number: number): Promise<void> {
    const factor = weight * 2 ** (this.#exponents[number] - this.#exponent);
    return this.matrix.vectors.blendWide(this.#operands.x, 1, factor, this.#response(number));
  }

  /** Of a wide vector. The totals count the problem's source only `withSource`. */
  async read({ vector, exponent }: Pick<Part, 'vector' | 'exponent'>, withSource = false): Promise<Reading> {
    const { vectors, box } = this.matrix;
    const none = new Float64Array(0);
    const [near] = this.#near ? await download(this.#stream, [this.#near.download(vector, 2 ** exponent)]) : [none];
    const supplies = this.#supplies.map((supply) => (withSource ? supply : 0));
    if (!this.#sums?.sigma) return { near, totals: supplies };
    const { f } = this.#operands;
    this.#stream.clear(f);
    await vectors.blendWide(f, 1, -1, vector, this.#sums.sigma);
    return { near, totals: added(supplies, await this.#totals(f, exponent + box.coefficients.exponent)) };
  }

  /** A vector that solves for a source which is held over 2^exponent. */
  #part(vector: GPUBuffer, exponent: number): Pick<Part, 'vector' | 'exponent'> {
    return { vector, exponent: exponent - this.matrix.box.coefficients.exponent };
  }

  #response(number: number): GPUBuffer {
    return this.matrix.vectors.wideVector(`response ${number}`);
  }

  async #solveWithSource(corrections: Float64Array, controls: GridControls): Promise<Solved> {
    const { f } = this.#operands;
    this.#stream.copy(this.#source, 0, f, 0, f.size);
    const solved = await this.#solve(this.#operands, corrections, this.#exponent, {
      ...controls,
      hasGuess: this.#hasGuess,
    });
    this.#hasGuess = true;
    return solved;
  }

  async #solve(
    operands: Operands,
    corrections: Float64Array,
    exponent: number,
    controls: GridControls & Pick<SolveControls, 'hasGuess'>,
  ) {
    await this.#rows?.write(operands.f, wordsOf(corrections, 2 ** -exponent), 'add');
    const solved = await this.matrix.system.solve(operands, { maxIterations: MOST_ITERATIONS, ...controls });
    this.cycles += solved.cycles;
    return solved;
  }

  /** The integrals over the balanced conductors of a wide source that is held over 2^exponent. */
  async #totals(source: GPUBuffer, exponent: number): Promise<Float64Array> {
    if (!this.#sums) return new Float64Array(0);
    const { regions, units } = this.#sums;
    return (await regions.totals(source)).map((total, entry) => total * 2 ** exponent * units[entry]);
  }
}
