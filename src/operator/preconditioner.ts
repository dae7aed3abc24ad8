/** Chooses and builds the multigrid cycle for a matrix on the box. */
import type { Stream } from '../gpu/stream.ts';
import type { GpuVectors } from '../gpu/vectors.ts';
import { Cycle, type CyclePlan, type Vectors } from '../multigrid/cycle.ts';
import { buildHierarchy, type Hierarchy, type TopLevels } from '../multigrid/hierarchy.ts';
import { uniformMedium, type Operator } from '../multigrid/operator.ts';
import { pairingOf, product } from '../multigrid/shape.ts';
import { OVERCORRECTION, wallFactor } from '../multigrid/split-blocks.ts';
import type { SolverSettings } from '../problem/types.ts';
import type { GpuWall } from './walls.ts';

type CycleChoice = Required<SolverSettings>['cycle'];

/** Below this many unknowns a second visit was measured to save no iterations. */
const LEAST_REVISITED = 500;

/** The levels of a flow shrink more slowly, and need their second visits more. */
const FLOW_SHRINKAGE = 2.5;

export function planFor(finest: Operator, choice: CycleChoice): CyclePlan {
  const suited = finest.medium === uniformMedium && choice === 'auto' ? 'V' : 'W';
  const kind = choice === 'V' || choice === 'W' ? choice : suited;
  // The second visit of a W-cycle does the work of a second sweep.
  return {
    kind,
    fineSweeps: 2,
    coarseSweeps: kind === 'W' ? 1 : 2,
    leastRevisited: LEAST_REVISITED,
    shrinkageToRevisit: finest.flow && FLOW_SHRINKAGE,
  };
}

export class Multigrid {
  readonly hierarchy: Hierarchy;
  readonly cycle: Cycle;
  readonly #stream: Stream;

  static async build(
    stream: Stream,
    vectors: GpuVectors,
    top: TopLevels,
    choice: CycleChoice,
    weakRowSum: number,
  ): Promise<Multigrid> {
    const [x, b] = vectors.scratch;
    const overcorrection = choice === 'full' ? 1 : OVERCORRECTION;
    const hierarchy = await buildHierarchy(stream, top, { x, b }, { overcorrection, weakRowSum });
    return new Multigrid(stream, hierarchy, { ...planFor(top.base, choice), refinedLevels: top.refined.length });
  }

  private constructor(stream: Stream, hierarchy: Hierarchy, plan: CyclePlan) {
    this.hierarchy = hierarchy;
    this.cycle = new Cycle(stream, hierarchy, plan);
    this.#stream = stream;
  }

  /** One pass of full multigrid, for a b that is the whole source over 2^sourceExponent, the walls' inflow included. */
  applyFull(vectors: Vectors, walls: readonly GpuWall[], sourceExponent: number): void {
    const { levels } = this.hierarchy;
    const flowing = walls.filter((wall) => wall.hasInflow);
    const shares = flowing.map(() => 1);
    let depths = [0, 0, 0];
    this.cycle.applyFull(vectors, (level, b) => {
      const { operator, coarse } = levels[level];
      depths = pairingOf(operator.shape).map((paired, axis) => depths[axis] + Number(paired));
      flowing.forEach((wall, index) => {
        const { axis, end } = wall.wall;
        const change = shares[index] * (wallFactor(operator.shape, axis, end, 1) - 1);
        shares[index] += change;
        const { direction, stride } = wall;
        const weight = change * wall.inflowFactor(sourceExponent);
        const params = { cells: coarse.cells, direction, depth: depths, stride, weight };
        const launch = {
          resources: { params, wall: wall.buffer, b },
          invocations: product(coarse.cells.with(axis, 1)),
          level: level + 1,
          bytes: 20 * wall.faceCount,
        };
        this.#stream.dispatch('operator/coarse-wall', levels[0].operator.on(launch));
      });
    });
  }
}
