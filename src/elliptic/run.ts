/** One solve of an assembled problem: steady, or a run in time. */
import type { Workshop } from '../gpu/runner.ts';
import type { Stream } from '../gpu/stream.ts';
import { readNorm } from '../krylov/system.ts';
import type { CheckedField, CheckedProblem, CheckedTime } from '../problem/checked.ts';
import type { Assembly } from './assembly.ts';
import type { FieldValues } from './loader.ts';
import type { Findings, Request } from './setup.ts';
import type { Aim, Operands, Solved } from './system.ts';
import { exportField } from './transfer.ts';
import { guessWarning, imbalanceWarnings, stoppedWarning } from './warnings.ts';

/** How a method turns the problem's fields into a value for each unknown. */
export interface Fields {
  /** The problem's source, unless another is given. */
  source(given: CheckedField | undefined, time: number): FieldValues;
  /** A guess; or without one, the initial values. */
  solution(guess: CheckedField | undefined): FieldValues;
}

export interface Job {
  readonly workshop: Workshop;
  readonly problem: CheckedProblem;
  readonly assembly: Assembly;
  readonly fields: Fields;
  readonly outerMethod?: Aim['outerMethod'];
}

/** `time` is that of the solution. */
export type RunResult = Omit<Findings, 'fluxes'> & { readonly time: number };

/** The diagonal of the two-stage, L-stable, second-order SDIRK method (Alexander 1977). */
const GAMMA = 1 - Math.SQRT1_2;

/** What stepping in time adds to σ. Both stages of every step have this one matrix. */
export function shiftOf({ time }: CheckedProblem): number {
  return time ? time.steps / (GAMMA * time.end) : 0;
}

export function operandsOf({ vectors }: Assembly): Operands {
  return { x: vectors.wideVector(0), f: vectors.wideVector(1) };
}

export function recordRead(stream: Stream, assembly: Assembly, target: GPUBuffer): void {
  exportField(stream, assembly.box.operator, operandsOf(assembly).x, target, assembly.loader.solutionExponent);
}

export function run(job: Job, request: Request): Promise<RunResult> {
  return job.problem.time ? runInTime(job, request, job.problem.time) : runSteady(job, request);
}

function aimOf(
  { problem, outerMethod }: Job,
  { tolerance, onProgress }: Request,
  step?: number,
): Omit<Aim, 'hasGuess'> {
  return {
    tolerance,
    maxIterations: problem.solver.maxIterations,
    outerMethod,
    onIteration: (iteration, relativeResidual) => onProgress?.({ iteration, relativeResidual, ...(step && { step }) }),
  };
}

async function runSteady(job: Job, request: Request): Promise<RunResult> {
  const { workshop, problem, assembly, fields } = job;
  const { loader, system, multigrid, box } = assembly;
  const operands = operandsOf(assembly);
  const source = await loader.measure(workshop.untimed(() => fields.source(request.source, 0)));
  const guess = request.guess && (await loader.measure(workshop.untimed(() => fields.solution(request.guess))));
  await loader.loadSource(operands.f, source);
  const hasGuess = guess !== undefined && guess.largest > 0 && loader.admits(guess);
  if (hasGuess) await loader.loadSolution(operands.x, guess);

  const full = problem.solver.cycle === 'full' && !hasGuess && multigrid;
  const { imbalance, ...outcome } = await system.solve(operands, {
    ...aimOf(job, request),
    hasGuess,
    firstPass: full ? (vectors) => full.applyFull(vectors, box.walls, loader.sourceExponent) : undefined,
  });
  const warnings = imbalanceWarnings(imbalance, assembly.regions?.count, loader.sourceExponent, request.tolerance);
  if (guess && guess.largest > 0 && !hasGuess && outcome.iterations > 0) warnings.push(guessWarning);
  return { ...outcome, warnings, time: 0 };
}

/**
 * With m = 1/(γ·Δt), each stage solves (A + m)·u = f(t) + m·v. In the first, t is tₙ + γ·Δt and v is uₙ. In the second,
 * t is tₙ₊₁ and v is uₙ + (u − uₙ)·(1 − γ)/γ, with u from the first. v is also the guess.
 */
async function runInTime(job: Job, request: Request, { end, steps }: CheckedTime): Promise<RunResult> {
  const { workshop, problem, assembly, fields } = job;
  const { loader, system, vectors, box, lowOrder } = assembly;
  const operands = operandsOf(assembly);
  const { x, f } = operands;
  const [previous, squaredNorm] = [vectors.wideVector(2), vectors.scalar()];
  const shift = shiftOf(problem);
  const rescaling = (exponent: number): number => 2 ** Math.min(exponent - loader.solutionExponent, 100);

  async function stage(time: number, step: number): Promise<Solved> {
    const source = await loader.measure(workshop.untimed(() => fields.source(request.source, time)));
    for (const wall of box.walls) if (wall.changes) await wall.load(workshop.stream, time);
    vectors.dot(x, x, squaredNorm, null);
    const exponent = loader.solutionExponent;
    await loader.loadSource(f, source, shift * (await readNorm(vectors, squaredNorm)) * 2 ** exponent);
    if (exponent !== loader.solutionExponent) await vectors.blendWide(x, rescaling(exponent), 0, f);
    await vectors.blendWide(f, 1, shift * 2 ** -box.coefficients.exponent, x, lowOrder?.volumes);
    return system.solve(operands, { ...aimOf(job, request, step), hasGuess: true });
  }

  const initial = await loader.measure(workshop.untimed(() => fields.solution(undefined)));
  loader.scaleFor(shift * initial.largest);
  await loader.loadSolution(x, initial);
  const total = { iterations: 0, cycles: 0, relativeResidual: 0 };
  try {
    for (let step = 1; step <= steps; step++) {
      const exponent = loader.solutionExponent;
      workshop.stream.copy(x, 0, previous, 0, x.size);
      let iterations = 0;
      for (const share of [GAMMA, 1]) {
        const time = (end * (step - 1 + share)) / steps;
        if (share === 1) await vectors.blendWide(x, 1 / GAMMA - 1, (2 - 1 / GAMMA) * rescaling(exponent), previous);
        const solved = await stage(time, step);
        total.iterations = Math.max(total.iterations, (iterations += solved.iterations));
        total.cycles += solved.cycles;
        total.relativeResidual = Math.max(total.relativeResidual, solved.relativeResidual);
        if (solved.reason !== 'tolerance')
          return { ...total, reason: solved.reason, warnings: [stoppedWarning(step, time)], time };
      }
    }
    return { ...total, reason: 'tolerance', warnings: [], time: end };
  } finally {
    workshop.stream.memory.free(squaredNorm);
  }
}
