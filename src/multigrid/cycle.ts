/** V- and W-cycles on a hierarchy. */
import type { Command, Stream } from '../gpu/stream.ts';

/** The correction and the right-hand side on one level. */
export interface Vectors {
  readonly x: GPUBuffer;
  readonly b: GPUBuffer;
}

/** What a cycle asks of a level that has a coarser one below it. */
export interface CycleLevel {
  /** Of this level, and of the next. */
  readonly unknowns: readonly [number, number];
  /** `from-zero` takes x to be 0, whatever it holds. */
  smooth(vectors: Vectors, sweeps: number, stage: 'from-zero' | 'before' | 'after'): void;
  /** coarse.b = R (b − A x) */
  restrict(vectors: Vectors, coarse: Vectors): void;
  /** x += P coarseX */
  prolong(x: GPUBuffer, coarseX: GPUBuffer): void;
}

export interface Levels {
  /** From the finest, without the last. */
  readonly levels: readonly CycleLevel[];
  /** `coarseVectors[d]` belong to the level below `levels[d]`. */
  readonly coarseVectors: readonly Vectors[];
  /** x = A⁻¹ b on the last level. */
  readonly bottom: { solve(vectors: Vectors): void };
}

export interface CyclePlan {
  readonly kind: 'V' | 'W';
  /** Before and after the coarse correction, on the finest level and on the others. A level may know better. */
  readonly fineSweeps: number;
  readonly coarseSweeps: number;
  /** How many levels after the finest take its sweeps too: those down to the base of a refined grid. */
  readonly refinedLevels?: number;
  /** In place of SHRINKAGE_TO_REVISIT. Above 2. */
  readonly shrinkageToRevisit?: number;
  /** A W-cycle visits a level with fewer unknowns only once. Such visits are many, and all dispatch and no work. */
  readonly leastRevisited?: number;
}

/** A W-cycle visits a level twice only if it is this much smaller than the last one so visited: its cost stays linear. */
const SHRINKAGE_TO_REVISIT = 3.5;

function visitsOf({ levels }: Levels, plan: CyclePlan): number[] {
  let reference = levels[0]?.unknowns[0];
  return levels.map(({ unknowns: [, coarse] }, depth) => {
    const exact = depth === levels.length - 1;
    const tiny = coarse < (plan.leastRevisited ?? 0);
    if (plan.kind === 'V' || exact || tiny || reference < (plan.shrinkageToRevisit ?? SHRINKAGE_TO_REVISIT) * coarse)
      return 1;
    reference = coarse;
    return 2;
  });
}

export class Cycle {
  readonly #stream: Stream;
  readonly #hierarchy: Levels;
  readonly #plan: CyclePlan;
  /** How often each level turns to the one below it. */
  readonly #visits: number[];
  readonly #recorded: (Vectors & { commands: readonly Command[] })[] = [];

  constructor(stream: Stream, hierarchy: Levels, plan: CyclePlan) {
    this.#stream = stream;
    this.#hierarchy = hierarchy;
    this.#plan = plan;
    this.#visits = visitsOf(hierarchy, plan);
  }

  /** x ≈ A⁻¹ b, by one cycle from 0. */
  apply(vectors: Vectors): void {
    let recorded = this.#recorded.find(({ x, b }) => x === vectors.x && b === vectors.b);
    if (!recorded) {
      recorded = { ...vectors, commands: this.#stream.capture(() => this.improve(0, vectors, true)) };
      this.#recorded.push(recorded);
    }
    this.#stream.replay(recorded.commands);
  }

  /** One cycle from a level down. With `fromZero`, x is taken to be 0. */
  improve(depth: number, vectors: Vectors, fromZero: boolean): void {
    const { levels, coarseVectors, bottom } = this.#hierarchy;
    if (depth === levels.length) return bottom.solve(vectors);
    const [level, coarse] = [levels[depth], coarseVectors[depth]];
    const sweeps = depth <= (this.#plan.refinedLevels ?? 0) ? this.#plan.fineSweeps : this.#plan.coarseSweeps;
    level.smooth(vectors, sweeps, fromZero ? 'from-zero' : 'before');
    level.restrict(vectors, coarse);
    for (let visit = 0; visit < this.#visits[depth]; visit++) this.improve(depth + 1, coarse, visit === 0);
    level.prolong(vectors.x, coarse.x);
    level.smooth(vectors, sweeps, 'after');
  }
}
