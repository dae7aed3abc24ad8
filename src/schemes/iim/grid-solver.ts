/** Solves on the grid for given corrections to its irregular rows, and reads back what the surface needs. */
import type { Stream } from '../../gpu/stream.ts';
import { wordsOf } from '../../gpu/vectors.ts';
import { slotOf } from '../../multigrid/shape.ts';
import type { Assembly } from '../../operator/assembly.ts';
import { Selection } from '../../operator/selection.ts';
import type { Part } from '../../operator/solution.ts';
import type { SolveControls, Solved } from '../../operator/system.ts';
import { download } from '../../operator/transfer.ts';
import type { Discretisation } from './discretise.ts';
import type { Reading } from './state.ts';

const MOST_ITERATIONS = 100;

/** A wide vector, held over 2^exponent. */
export type Scaled = Pick<Part, 'vector' | 'exponent'>;

/** A x = f + Σ corrections. */
export interface GridEquation {
  readonly x: Scaled;
  /** Absent if it is 0. It is left as it is. */
  readonly f?: GPUBuffer;
  /** They are added one by one, so that a large one which cancels f does not round a small one. */
  readonly corrections: readonly Float64Array[];
}

type GridControls = Pick<SolveControls, 'tolerance' | 'hasGuess' | 'floor'> & { readonly maxIterations?: number };

/** ∫σu over the cells of each balanced conductor. */
export type LossesOf = (u: Scaled) => Promise<Float64Array>;

export class GridSolver {
  readonly assembly: Assembly;
  /** Those of all its solves. */
  cycles = 0;
  readonly #stream: Stream;
  readonly #lossesOf: LossesOf;
  readonly #rows: Selection | undefined;
  readonly #near: Selection | undefined;

  constructor(stream: Stream, assembly: Assembly, { rows, traces }: Discretisation, lossesOf: LossesOf) {
    const select = (cells: Uint32Array | Float64Array): Selection | undefined => {
      const slots = Uint32Array.from(cells, (cell) => slotOf(assembly.box.grid.cells, cell));
      return slots.length > 0 ? new Selection(stream, slots, assembly.vectors.length) : undefined;
    };
    [this.assembly, this.#stream, this.#lossesOf] = [assembly, stream, lossesOf];
    [this.#rows, this.#near] = [select(rows.cells), select(traces.cells.keys)];
  }

  /** The right-hand side for this x is held over this power of two. */
  sourceUnit(x: Scaled): number {
    return 2 ** (x.exponent + this.assembly.box.coefficients.exponent);
  }

  /** The floor and the norm are in the equation's own units. */
  async solve({ x, f, corrections }: GridEquation, { floor = 0, ...controls }: GridControls): Promise<Solved> {
    const { vectors, system } = this.assembly;
    const [operands, unit] = [{ x: x.vector, f: vectors.wideVector('innerF') }, this.sourceUnit(x)];
    if (f) this.#stream.copy(f, 0, operands.f, 0, f.size);
    else this.#stream.clear(operands.f);
    for (const terms of corrections) await this.#rows?.write(operands.f, wordsOf(terms, 1 / unit), 'add');
    const solved = await system.solve(operands, { maxIterations: MOST_ITERATIONS, floor: floor / unit, ...controls });
    this.cycles += solved.cycles;
    return { ...solved, norm: solved.norm * unit };
  }

  /** The norms of the right-hand side and of the residual, which it leaves for an estimate of the error. */
  async measure(equation: GridEquation): Promise<{ rightSide: number; residual: number }> {
    const { norm, relativeResidual } = await this.solve(equation, { tolerance: 0, maxIterations: 0, hasGuess: true });
    return { rightSide: norm, residual: norm * relativeResidual };
  }

  /** Reads one cycle on the residual that was left last, which is that of x. */
  readError({ exponent }: Scaled): Promise<Reading> {
    const { vectors, system } = this.assembly;
    const vector = vectors.wideVector('response 0');
    this.#stream.clear(vector);
    vectors.advance(vector, vectors.one, system.estimateError());
    this.cycles++;
    return this.read({ vector, exponent });
  }

  async read(u: Scaled): Promise<Reading> {
    const downloads = this.#near ? [this.#near.download(u.vector, 2 ** u.exponent)] : [];
    const [near = new Float64Array(0)] = await download(this.#stream, downloads);
    return { near, losses: await this.#lossesOf(u) };
  }
}
