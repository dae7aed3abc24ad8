/** One stage of a step in time: (A + m)·u = f(t) + m·v, solved for its increment u − v. */
import type { ErrorAccount } from '../krylov/error-account.ts';
import { RESOLUTION, resolved } from '../krylov/iterate.ts';
import { refine } from '../krylov/refine.ts';
import { isAccurate, LEAST_RANGE } from '../krylov/verdict.ts';
import { controlsOf } from './controls.ts';
import type { Deviation } from './deviation.ts';
import type { Inspection } from './inspect.ts';
import { equationOf, type DiscreteProblem } from './discrete-problem.ts';
import { Passes, type Appraised } from './passes.ts';
import type { Request } from './setup.ts';
import type { Stage, StageVerdict } from './steps.ts';

/** After so deep a fall, the rounding of the defect that the solve started from may outweigh what is left of it. */
const ROUNDED_DEFECT = 1e-11;

/** A base has strayed if it was once this many times further from v than it is now. */
const STRAYED = 16;

export interface Run {
  readonly discrete: DiscreteProblem;
  readonly request: Request;
  readonly deviation: Deviation;
  readonly account: ErrorAccount;
  cycles: number;
}

export interface Staged extends StageVerdict {
  readonly cycles: number;
  /** The largest |u − v|. */
  readonly increment: number;
  /** It has the fluxes if the stage is the last. */
  readonly found: Inspection;
}

/** As a rule one solve and one look are enough. The last stage is refined like a steady solve, for its fluxes. */
export async function solveStage({ discrete, request, deviation, account }: Run, stage: Stage): Promise<Staged> {
  const { workspace, problem, assembly, fields } = discrete;
  const { step, time, isLast } = stage;
  const controls = controlsOf(request, problem, step);
  const { tolerance, maxIterations, onIteration } = controls;

  for (const wall of assembly.box.walls) if (wall.changes) await wall.load(workspace.stream, time);
  const equation = await equationOf(
    discrete,
    workspace.untimed(() => fields.source(request.source, time)),
    time,
  );
  const passes = new Passes(discrete, deviation, { equation, rightSide: await deviation.measure(equation), tolerance });
  await deviation.rebase(equation);
  const { iterations, norm, relativeResidual } = await passes.solve({
    tolerance: account.toleranceFor(tolerance),
    ceiling: tolerance / 2 / passes.relative(1),
    guessIsSmall: true,
    maxIterations,
    onIteration,
  });

  // The level of a nearly floating region has moved with x, so such a problem always takes another look.
  const isRounded = iterations > 0 && relativeResidual < ROUNDED_DEFECT;
  if (!isLast && !isRounded && !assembly.regions?.hasWeakOnes && !assembly.slowMode) {
    const found = await passes.inspect('x');
    // The next stage starts from the base and x together, so the rounding of the base is no part of the residual.
    const [increment, residual] = [found.largest, resolved(passes.relative(norm * relativeResidual))];
    deviation.size += increment;
    if (residual <= tolerance && isAccurate({ ...found.solution, scale: account.scaleFor(increment) }, tolerance)) {
      return { reason: 'tolerance', iterations, relativeResidual: residual, cycles: passes.cycles, increment, found };
    }
  }

  let [increment, farthest] = [0, 0];
  async function appraise(): Promise<Appraised> {
    const found = await passes.appraise(isLast);
    increment = Math.max(await deviation.largestIn(deviation.lag!), LEAST_RANGE * found.largest);
    // v is held as its distance from the base, so a base that has strayed far has rounded v for good.
    farthest = Math.max(farthest, increment);
    const lost = farthest > STRAYED * increment ? (RESOLUTION * farthest) / STRAYED : 0;
    const solution = { error: found.solution.error + lost, scale: account.scaleFor(increment) };
    const isExact = request.acceptsRounding && solution.error < RESOLUTION * found.largest;
    return { ...found, residual: resolved(found.unroundedResidual), solution, isExact };
  }
  const { verdict, found } = await refine({ appraise, improve: (pass) => passes.improve(pass) }, controls, iterations);
  return { ...verdict, cycles: passes.cycles, increment, found };
}
