/** Looks at an answer: one cycle on its residual gives about its error, and the fluxes of that give those of its fluxes. */
import { ERROR_PER_TOLERANCE, LEAST_RANGE, scaleOf, type Estimate } from '../krylov/verdict.ts';
import { product } from '../multigrid/shape.ts';
import { longestSide } from '../problem/grid.ts';
import { totalFluxes } from '../operator/fluxes.ts';
import type { DiscreteProblem } from './discrete-problem.ts';
import { superposed, type Part, type Solution } from '../operator/solution.ts';
import { read, together } from '../operator/transfer.ts';
import type { Report } from './types.ts';

/** Of the flux that passes either way: a total cannot be told more closely. */
const FLUX_ROUNDING = 1e-13;

/** In the units of u. */
export interface Inspection {
  readonly range: number;
  readonly largest: number;
  readonly solution: Estimate;
  readonly fluxes?: Estimate;
  readonly totals: Report['fluxes'];
  /** About the error, with its sign turned, in the units of x. */
  readonly correction: GPUBuffer;
}

export interface Subject {
  /** The wide vector whose range is wanted. */
  readonly measured: Part;
  /** What the system has just solved for. */
  readonly x: Part;
  /** By how much a cycle may fall short of the error. */
  readonly amplification: number;
  /** Its fluxes are read, if it is given. */
  readonly solution?: Solution;
  readonly tolerance: number;
}

function largestTotal(totals: Report['fluxes']): number {
  return Math.max(0, ...Object.values(totals).map(Math.abs));
}

/**
 * The totals are measured against the largest of them. If they all cancel or vanish, they are measured against what
 * passes either way, but at most against what the range of u would drive through the least β.
 */
function fluxScale(
  { problem: { grid }, assembly }: DiscreteProblem,
  faces: Float64Array[],
  u: Inspection,
  tolerance: number,
): number {
  const volume = product(grid.cells) * product(grid.spacing);
  const conductance = (assembly.box.coefficients.beta.min * volume) / longestSide(grid) ** 2;
  const gross = largestTotal(totalFluxes(grid, faces, Math.abs));
  const rounding = Math.max(FLUX_ROUNDING * gross, LEAST_RANGE * conductance * u.largest);
  const driven = Math.min(gross, conductance * u.range);
  return Math.max(largestTotal(u.totals), driven, rounding / (ERROR_PER_TOLERANCE * tolerance));
}

export async function inspect(discrete: DiscreteProblem, subject: Subject): Promise<Inspection> {
  const { workspace, problem, assembly, fluxesOf } = discrete;
  const { measured, solution } = subject;
  const amplification = subject.amplification * (assembly.slowMode?.unseen ?? 1);
  const { exponent } = subject.x;
  const correction = assembly.system.estimateError();
  const sums = solution ? [solution, [{ vector: correction, exponent, time: null }]] : [];
  const [extremes, [faces, errors]] = await read(
    workspace.stream,
    together([
      assembly.extremesOf(measured.vector, correction),
      together(sums.map((parts) => superposed(parts, (part) => fluxesOf(part, true)))),
    ]),
  );
  const [range, largest] = [extremes.range, extremes.largest].map((size) => size * 2 ** measured.exponent);
  const change = extremes.largestOther * 2 ** exponent;
  // A constant that its correction would bend is not the constant that u is.
  const [error, scale] = [amplification * change, scaleOf({ range: Math.max(range, change), largest })];
  const totals = solution ? totalFluxes(problem.grid, faces) : {};
  const found = { range, largest, solution: { error, scale }, totals, correction };
  if (!solution) return found;
  const fluxError = amplification * largestTotal(totalFluxes(problem.grid, errors));
  return { ...found, fluxes: { error: fluxError, scale: fluxScale(discrete, faces, found, subject.tolerance) } };
}
