/** One solve of an assembled problem: steady, or a run in time. */
import { amplificationOf, ERROR_PER_TOLERANCE, relativeError } from '../krylov/verdict.ts';
import type { CheckedProblem } from '../problem/checked.ts';
import { inspect, type Inspection } from './inspect.ts';
import { equationOf, solveFor, type Equation, type DiscreteProblem, type RunResult } from './discrete-problem.ts';
import type { Measured } from '../operator/loader.ts';
import type { Request } from './setup.ts';
import { operandsOf, plainSolution } from '../operator/solution.ts';
import type { SolveControls, Solved } from '../operator/system.ts';
import { accuracyWarnings, guessWarning, imbalanceWarnings } from './warnings.ts';

/** The diagonal of the two-stage, L-stable, second-order SDIRK method (Alexander 1977). */
export const GAMMA = 1 - Math.SQRT1_2;

/** What stepping in time adds to σ. Both stages of every step have this one matrix. */
export function shiftOf({ time }: CheckedProblem): number {
  return time ? time.steps / (GAMMA * time.end) : 0;
}

/** A first solve goes on to this relative residual at the least. Below it, refinement does better. */
const LEAST_RESIDUAL = 1e-13;

/** A steady problem that its first solve gets right loads neither the steps in time nor the refinement. */
export async function run(discrete: DiscreteProblem, request: Request): Promise<RunResult> {
  const { workspace, problem, assembly, fields } = discrete;
  const { loader, regions, matrix } = assembly;
  await regions?.weigh(operandsOf(assembly), matrix);
  if (problem.time) return (await import('./on-demand.ts')).runInTime(discrete, request, problem.time);
  const equation = await equationOf(
    discrete,
    workspace.untimed(() => fields.source(request.source, 0)),
    0,
  );
  const guess = request.guess && (await loader.measure(workspace.untimed(() => fields.solution(request.guess))));
  if (!regions?.hasWeakOnes) return runSteady(discrete, request, equation, guess);
  return (await import('./on-demand.ts')).solveWithLevels(discrete, request, equation, guess);
}

async function runSteady(
  discrete: DiscreteProblem,
  request: Request,
  equation: Equation,
  guess?: Measured,
): Promise<RunResult> {
  const { workspace, problem, assembly, outerMethod } = discrete;
  const { loader } = assembly;
  const { tolerance, onProgress } = request;
  const operands = operandsOf(assembly);
  await loader.loadSource(operands.f, equation.whole);
  const hasGuess = guess !== undefined && guess.largest > 0 && loader.admits(guess);
  if (hasGuess) await loader.loadSolution(operands.x, guess);
  const solution = plainSolution(assembly);
  let [iterations, cycles, amplification] = [0, 0, 1];

  async function solve(
    controls: Pick<SolveControls, 'tolerance' | 'hasGuess' | 'firstPass'>,
  ): Promise<[Solved, Inspection]> {
    const solved = await solveFor(discrete, solution, {
      ...controls,
      outerMethod,
      yields: true,
      maxIterations: problem.solver.maxIterations - iterations,
      onIteration: (count, relativeResidual) => onProgress?.({ iteration: iterations + count, relativeResidual }),
    });
    iterations += solved.iterations;
    cycles += solved.cycles + 1;
    amplification = amplificationOf(solved) ?? amplification;
    return [
      solved,
      await inspect(discrete, { measured: solution[0], x: solution[0], amplification, solution, tolerance }),
    ];
  }

  const full =
    problem.solver.cycle === 'full' && !hasGuess && assembly.multigrid
      ? await import('../operator/on-demand.ts')
      : undefined;
  const firstPass = full?.fullMultigrid.bind(undefined, workspace.stream, assembly);
  let [solved, found] = await solve({ tolerance, hasGuess, firstPass });
  const warnings = imbalanceWarnings(solved.imbalance, loader.sourceExponent, tolerance);
  if (guess && guess.largest > 0 && !hasGuess && solved.norm > 0) warnings.push(guessWarning);

  // A modest offset only needs a few more iterations. An augmented system does better by starting from the estimate.
  const mayGoOn = !assembly.slowMode && !discrete.solveAugmented;
  const shortfall = (): number =>
    Math.max(relativeError(found.solution), relativeError(found.fluxes!)) / (ERROR_PER_TOLERANCE * tolerance);
  const lower = solved.relativeResidual / (10 * shortfall());
  if (solved.reason === 'tolerance' && shortfall() > 1 && lower > LEAST_RESIDUAL && mayGoOn) {
    [solved, found] = await solve({ tolerance: lower, hasGuess: true });
  }

  const { relativeResidual } = solved;
  const hidesError = assembly.slowMode && Number.isFinite(relativeResidual);
  const isRight = relativeResidual <= tolerance && shortfall() <= 1 && !hidesError;
  if (!isRight && (relativeResidual <= tolerance || solved.reason === 'stagnated' || hidesError)) {
    const rightSide = { norm: solved.norm, exponent: loader.sourceExponent };
    const start = { equation, rightSide, iterations, cycles, amplification, warnings };
    return (await import('./on-demand.ts')).refineSteady(discrete, request, start, found.largest);
  }
  warnings.push(...(isRight ? accuracyWarnings(found, tolerance) : (assembly.slowMode?.warnings ?? [])));
  const [reason, errorEstimate] = [isRight ? 'tolerance' : solved.reason, relativeError(found.solution)] as const;
  return { reason, iterations, cycles, relativeResidual, errorEstimate, warnings, fluxes: found.totals, solution };
}
