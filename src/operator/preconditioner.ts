/** Chooses and builds the multigrid cycle for a matrix on the box. */
import type { Stream } from '../gpu/stream.ts';
import type { GpuVectors } from '../gpu/vectors.ts';
import { Cycle, type CyclePlan } from '../multigrid/cycle.ts';
import { buildHierarchy, type Hierarchy, type TopLevels } from '../multigrid/hierarchy.ts';
import { uniformMedium, type Operator } from '../multigrid/operator.ts';
import { OVERCORRECTION } from '../multigrid/split-blocks.ts';
import type { SolverSettings } from '../problem/types.ts';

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

export interface Multigrid {
  readonly hierarchy: Hierarchy;
  readonly cycle: Cycle;
}

export async function buildMultigrid(
  stream: Stream,
  vectors: GpuVectors,
  top: TopLevels,
  choice: CycleChoice,
  weakRowSum: number,
): Promise<Multigrid> {
  const [x, b] = vectors.scratch;
  const overcorrection = choice === 'full' ? 1 : OVERCORRECTION;
  const hierarchy = await buildHierarchy(stream, top, { x, b }, { overcorrection, weakRowSum });
  const plan = { ...planFor(top.base, choice), refinedLevels: top.refined.length };
  return { hierarchy, cycle: new Cycle(stream, hierarchy, plan) };
}
