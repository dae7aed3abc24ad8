/**
 * The error of a poroelastic run's steps. Only the fluid's content ζ = ∇·u has a memory, so that is what is judged. The
 * last two changes in the history differ by about Δt²·∂²ζ/∂t². Modes that drain within a step make up much of that and
 * carry no error, so it is filtered by the step's own matrix (Shampine and Baca 1984), unless it is small as it is.
 */
import { LEAST_RANGE } from '../krylov/verdict.ts';
import { NOTICEABLE_STEP_ERROR } from '../solve/steps.ts';
import type { Pores } from '../problem/saddle/checked.ts';
import { materialOf } from './coefficients.ts';
import type { Consolidation } from './consolidation.ts';
import { extremesOf } from './extremes.ts';
import type { SaddleSystem } from './setup.ts';

/** A content below this many times its rounding tells nothing of the steps. */
const LEAST_CONTENT = 1e3;
/** The filter needs only its first digits. */
const FILTER = { tolerance: 0.02, maxIterations: 6 };

/** The error over the second difference, if the filter lets the share `passed` of that through. */
function factorOf({ scheme, time: { steps } }: Pores, passed: number): number {
  // Most of the error is that of the first two half steps, Δt²/4·∂²ζ/∂t², which decays as ζ settles.
  if (scheme === 'crank-nicolson') return passed / (steps === 1 ? 2 : 4);
  // A single step has only its own change to go by. Under steady data, the next would be the filtered one.
  if (steps === 1) return (passed * (1 - passed)) / 2;
  // Each step of implicit Euler adds half the difference, and the steps after it filter that again.
  return (passed * (passed < 1 ? (1 - passed ** steps) / (1 - passed) : steps)) / 2;
}

/** Over the largest content of the run. It follows the last stage, and spoils x and f. */
export async function stepErrorOf(
  { shape, equations }: SaddleSystem,
  pores: Pores,
  { history, formerHistory, contents, levels, latest }: Consolidation,
): Promise<number> {
  if (contents.answer <= LEAST_CONTENT * LEAST_RANGE * Math.max(levels.pressure, latest.answer.stress)) return 0;
  const { x, f } = equations.operands;
  const { capacity, compliance } = materialOf(shape.problem);
  const { scheme, time } = pores;
  const isSingle = time.steps === 1;
  equations.finest.stream.copy(history, 0, f, 0, f.size);
  // The first change of Crank–Nicolson is that of half a step.
  await equations.vectors.blendWide(f, 1, isSingle && scheme === 'crank-nicolson' ? -2 : -1, formerHistory);
  const difference = (await extremesOf(equations, [f]))[0].content / (capacity * (1 + compliance));
  // However the errors of the steps add up, they amount to a lag of less than one step.
  const shareOf = (factor: number): number => Math.min(factor * difference, contents.increment) / contents.answer;
  if (!(shareOf(Math.max(factorOf(pores, 1), factorOf(pores, 0.5))) > NOTICEABLE_STEP_ERROR)) return 0;
  await equations.solve(FILTER);
  const filtered = (await extremesOf(equations, [x]))[0].content;
  return shareOf(factorOf(pores, Math.min(filtered / difference, 1)));
}
