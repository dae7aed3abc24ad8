/** Solves a random problem on the GPU, and holds its answer and its report against the reference. */
import type { Problem, Report } from '../../src/index.ts';
import { seededRandom, uniform } from '../../src/study/random.ts';
import type { Gpu } from '../support/gpu.ts';
import { largest } from '../support/solving.ts';
import { product } from './draws.ts';
import { type Draw, drawProblem, type Kind } from './generator.ts';
import { type Reference, solveReference } from './reference.ts';

const ACCURACY = 1e-5;

export interface Verdict {
  readonly seed: number;
  readonly kind: Kind;
  readonly inTime: boolean;
  readonly description: string;
  readonly converged: boolean;
  readonly reason: string;
  readonly iterations: number;
  /** These three are over the range of u, or in time over its change. `rounding` is the error that is excused. */
  readonly error: number;
  readonly rounding: number;
  readonly errorEstimate: number;
  /** The estimate is 0.1 to 100 times the error, or that error is only rounding. */
  readonly isEstimated: boolean;
  /** The worst error in a total flux, beyond what rounding excuses, over the largest total. */
  readonly fluxError: number;
  /** What is wrong, in words. A solve that says that it did not converge is not at fault for that. */
  readonly faults: string[];
}

function solveOn(gpu: Gpu, problem: Problem, guess?: Float64Array) {
  return gpu.run(
    async (lib, device, problem, options) => {
      const solver = await lib.createSolver(device, problem);
      try {
        const report: Report & { errorEstimate?: number } = await solver.solve(options);
        const patches = await solver.readPatches();
        return { report, values: Float64Array.from(patches.flatMap(({ values }) => [...values])) };
      } finally {
        solver.destroy();
      }
    },
    problem,
    guess ? { guess } : {},
  );
}

function guessOf({ start, problem }: Draw, reference: Reference): Float64Array | undefined {
  if (!start || start instanceof Float64Array) return start;
  const { values } = start === problem ? reference : solveReference(start);
  const filler = values.find((value) => !Number.isNaN(value)) ?? 0;
  return Float64Array.from(values.slice(0, product(problem.grid.cells)), (u) => (Number.isNaN(u) ? filler : u));
}

/** Infinite unless both have NaN in the same places. */
function largestDifference(one: ArrayLike<number>, other: readonly number[]): number {
  const isAlike = one.length === other.length && other.every((u, at) => Number.isNaN(u) === Number.isNaN(one[at]));
  return isAlike ? largest(other.map((u, at) => u - one[at])) : Infinity;
}

function rangeOf(values: readonly number[]): number {
  const open = values.filter((value) => !Number.isNaN(value));
  return Math.max(...open) - Math.min(...open);
}

const share = (part: number, whole: number): number => part && part / whole;

/** Where the totals vanish they are measured against what `range` drives through the box at the least β. */
function fluxErrorOf(draw: Draw, report: Report, reference: Reference, range: number, moved: Record<string, number>) {
  const max = draw.problem.grid.max!;
  const floor = (draw.leastBeta * range * product(max)) / largest(max) ** 2;
  const reported: Record<string, number | undefined> = report.fluxes;
  const errors = Object.keys({ ...reported, ...reference.fluxes }).map((side) => {
    const excused = 1e-11 * (reference.gross[side] ?? 0) + (moved[side] ?? 0);
    return Math.abs((reported[side] ?? NaN) - (reference.fluxes[side] ?? 0)) - excused;
  });
  return share(Math.max(0, ...errors), Math.max(floor, largest(Object.values(reference.fluxes))));
}

/** The reported residual must be the true one, but for a hundredth of what rounding u to 48 bits leaves. */
function residualFault(seed: number, report: Report, values: Float64Array, reference: Reference): string | false {
  const random = seededRandom(seed);
  const floor = reference.relativeResidual(reference.values.map((u) => u * (1 + 2 ** -47 * uniform(random, -1, 1))));
  const residual = reference.relativeResidual(values);
  const isTrue = Math.abs(report.relativeResidual - residual) <= 0.01 * residual + floor / 100 + 1e-14;
  // The terms of a residual are themselves rounded to 48 bits, a few dozen to a cell.
  const isRounding = Math.max(report.relativeResidual, residual) < 2 ** -44;
  return !isTrue && !isRounding && `relativeResidual is ${report.relativeResidual}, and the true one ${residual}`;
}

function describe({ problem, traits }: Draw): string {
  const { grid, solver, time } = problem;
  const features = (['solid', 'velocity'] as const).filter((key) => problem[key]);
  const settings = [solver?.method, solver?.krylov, solver?.cycle, solver?.tolerance].filter((set) => set !== 'auto');
  const run = time && `${time.steps} steps to ${time.end.toExponential(0)}`;
  return [grid.cells.join('×'), ...features, run, ...traits, ...settings].filter(Boolean).join(', ');
}

export async function judge(gpu: Gpu, seed: number): Promise<Verdict> {
  const draw = drawProblem(seed);
  const { kind, problem } = draw;
  const reference = solveReference(problem);
  const { report, values } = await solveOn(gpu, problem, guessOf(draw, reference));
  const { converged, reason, iterations, errorEstimate = NaN } = report;

  const moved = reference.sensitivity();
  const [size, range] = [largest(reference.values), rangeOf(reference.values)];
  const variation = problem.time ? largestDifference(reference.initial, reference.values) : range;
  // A solution that is constant to rounding has no range, and is measured against its size.
  const scale = variation > 2 ** -46 * size ? variation : size;
  const held = Math.max(size, largest(reference.initial));
  const [difference, excused] = [largestDifference(values, reference.values), 2 ** -46 * held + moved.value];
  const [error, rounding] = [share(difference, scale), share(excused, scale)];
  const fluxError = fluxErrorOf(draw, report, reference, Math.max(scale, range), moved.fluxes);
  const isEstimated =
    difference <= excused ? errorEstimate >= 0 : errorEstimate >= 0.1 * error && errorEstimate <= 100 * error;

  const faults = [
    converged && !(difference <= ACCURACY * scale + excused) && `u has an error of ${error}`,
    converged && !(fluxError <= ACCURACY) && `a flux has an error of ${fluxError}`,
    kind === 'box' && !problem.time && residualFault(seed, report, values, reference),
  ].filter((fault) => fault !== false);
  const outcome = { converged, reason, iterations, error, rounding, errorEstimate, isEstimated, fluxError };
  return { seed, kind, inTime: Boolean(problem.time), description: describe(draw), ...outcome, faults };
}

export function lineOf(verdict: Verdict): string {
  const { seed, kind, description, reason, iterations } = verdict;
  const keys = ['error', 'rounding', 'errorEstimate', 'fluxError'] as const;
  const figures = keys.map((key) => `${key} ${verdict[key].toExponential(1)}`).join(', ');
  return `seed ${seed} (${kind}, ${description}): ${reason} after ${iterations}, ${figures}`;
}
