/** The steady problems that one solve does not get right. */
import { refine } from '../krylov/refine.ts';
import { isConverged } from '../krylov/verdict.ts';
import { controlsOf } from './controls.ts';
import { Deviation, type RightSide } from './deviation.ts';
import type { Equation, DiscreteProblem, RunResult } from './discrete-problem.ts';
import type { Measured } from '../operator/loader.ts';
import { Passes } from './passes.ts';
import type { Request } from './setup.ts';
import { accuracyWarnings, imbalanceWarnings } from './warnings.ts';

/** What has been done so far. */
export interface Start {
  readonly equation: Equation;
  readonly rightSide: RightSide;
  readonly iterations: number;
  readonly cycles: number;
  /** By how much a cycle may fall short of the error. */
  readonly amplification: number;
  readonly warnings: readonly string[];
}

async function finish(
  discrete: DiscreteProblem,
  request: Request,
  deviation: Deviation,
  start: Start,
): Promise<RunResult> {
  const { tolerance } = request;
  const passes = new Passes(discrete, deviation, { ...start, tolerance }, start.amplification);
  const { verdict, found } = await refine(passes, controlsOf(request, discrete.problem), start.iterations);
  return {
    ...verdict,
    cycles: start.cycles + passes.cycles,
    warnings: [
      ...start.warnings,
      ...(isConverged(verdict.reason)
        ? accuracyWarnings(found, tolerance)
        : (discrete.assembly.slowMode?.warnings ?? [])),
    ],
    fluxes: found.totals,
    solution: deviation.solutionAt(0),
  };
}

/** From the answer that a first solve has left in x, whose largest magnitude is `size`. */
export async function refineSteady(
  discrete: DiscreteProblem,
  request: Request,
  start: Start,
  size: number,
): Promise<RunResult> {
  const deviation = await Deviation.of(discrete, 0, { exponent: discrete.assembly.loader.solutionExponent, size });
  return finish(discrete, request, deviation, start);
}

/** A problem with nearly floating regions has no first solve: their levels must come first. */
export async function solveWithLevels(
  discrete: DiscreteProblem,
  request: Request,
  equation: Equation,
  guess?: Measured,
): Promise<RunResult> {
  const deviation = await Deviation.from(discrete, 0, equation.largest > 0 ? guess : undefined);
  const rightSide = await deviation.measure(equation);
  const warnings = imbalanceWarnings(rightSide.imbalance, rightSide.exponent, request.tolerance);
  const start = { equation, rightSide, iterations: 0, cycles: 0, amplification: 1, warnings };
  return finish(discrete, request, deviation, start);
}
