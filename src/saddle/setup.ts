/** A saddle-point system on the device: steady for Stokes flow, and stepped in time for poroelasticity. */
import type { Workspace } from '../gpu/runner.ts';
import { Equations } from './equations.ts';
import { Fluid, sampleSolid } from './fluid.ts';
import type { Goal, Job, Outcome } from './job.ts';
import { buildMultigrid } from './multigrid.ts';
import { RightSide } from './right-side.ts';
import type { Shape } from './shape.ts';
import { runSteady } from './steady.ts';
import { runInTime } from './steps.ts';
import { buildTransformed } from './transformed.ts';

export class Setup {
  readonly #job: Job;

  static async build(workspace: Workspace, shape: Shape): Promise<Setup> {
    const solid = workspace.untimed(() => sampleSolid(shape));
    const parts =
      shape.problem.solver.method === 'transformed'
        ? buildTransformed(workspace, shape)
        : buildMultigrid(workspace.stream, shape, solid);
    const equations = new Equations(workspace, await parts);
    const fluid = new Fluid(shape, solid);
    const sample = (time: number): RightSide => workspace.untimed(() => new RightSide(shape, fluid, time));
    return new Setup({ shape, fluid, equations, sample });
  }

  private constructor(job: Job) {
    this.#job = job;
  }

  solve(goal: Goal): Promise<Outcome> {
    const { pores } = this.#job.shape.problem;
    this.#job.equations.reset();
    return pores ? runInTime(this.#job, goal, pores) : runSteady(this.#job, goal);
  }
}
