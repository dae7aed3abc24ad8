/** A saddle-point system set up on a device, and what a solve of it gives. */
import type { Workspace } from '../gpu/runner.ts';
import type { Verdict } from '../krylov/verdict.ts';
import { maskOf } from '../operator/coefficients.ts';
import { cellLattice } from '../problem/grid.ts';
import { sample } from '../problem/sample.ts';
import type { Request } from '../solve/setup.ts';
import { Equations } from './equations.ts';
import { Fluid } from './fluid.ts';
import { buildMultigrid } from './multigrid.ts';
import { RightSide } from './right-side.ts';
import type { Shape } from './shape.ts';
import { buildTransformed } from './transformed.ts';

export interface SaddleSystem {
  readonly shape: Shape;
  readonly fluid: Fluid;
  readonly equations: Equations;
  rightSideAt(time: number): RightSide;
}

export type SaddleRequest = Pick<Request, 'tolerance' | 'acceptsRounding' | 'onProgress'>;

/** A solution in the layout and the units of the kernels. */
export interface State {
  readonly shape: Shape;
  readonly fluid: Fluid;
  readonly x: Float64Array;
  readonly time: number;
  /** No path crosses the sample along its drive. */
  readonly isBlocked?: boolean;
}

export interface SaddleResult extends Verdict {
  readonly warnings: string[];
  readonly state: State;
}

export async function setUp(workspace: Workspace, shape: Shape): Promise<SaddleSystem> {
  const { solid: field, grid } = shape.problem;
  const solid = field && workspace.untimed(() => maskOf(sample(field, cellLattice(grid)), grid));
  const parts =
    shape.problem.solver.method === 'transformed'
      ? buildTransformed(workspace, shape)
      : buildMultigrid(workspace.stream, shape, solid);
  const equations = new Equations(workspace, await parts);
  const fluid = new Fluid(shape, solid);
  return { shape, fluid, equations, rightSideAt: (time) => workspace.untimed(() => new RightSide(shape, fluid, time)) };
}
