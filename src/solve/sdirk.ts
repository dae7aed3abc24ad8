/**
 * The heat equation by the two-stage SDIRK method. With m = 1/(γ·Δt), each stage solves (A + m)·u = f(t) + m·v. In the
 * first, t is tₙ + γ·Δt and v is uₙ. In the second, t is tₙ₊₁ and v is uₙ + (u − uₙ)·(1 − γ)/γ, with u from the first.
 */
import { ErrorAccount } from '../krylov/error-account.ts';
import { isConverged, relativeError } from '../krylov/verdict.ts';
import type { CheckedTime } from '../problem/checked.ts';
import { exponentOf } from '../operator/coefficients.ts';
import { Deviation } from './deviation.ts';
import { totalFluxes } from '../operator/fluxes.ts';
import { readFluxes, type DiscreteProblem, type RunResult } from './discrete-problem.ts';
import { SOURCE_MAGNITUDE, type Measured } from '../operator/loader.ts';
import { GAMMA, shiftOf } from './run.ts';
import type { Request } from './setup.ts';
import { solveStage, type Run, type Staged } from './stage.ts';
import { integrate, NOTICEABLE_STEP_ERROR, type Integrator } from './steps.ts';
import { accuracyWarnings } from './warnings.ts';

/** Each stage's time within its step, and the factor by which its increment enters the step. */
const STAGES = [
  { share: GAMMA, weight: (1 - GAMMA) / GAMMA },
  { share: 1, weight: 1 },
];
/** The error of the steps over the measure of `stepErrorOf`, as it is for a decay e^(−λt) at λ·Δt from 1 to 100. */
const STEP_ERROR = 0.4;

/** The first stage's increment in the last step, held over 2^unit. */
interface FirstIncrement {
  readonly vector: GPUBuffer;
  unit: number;
}

/** The largest |u − initial|, just after a fold. It spoils f. */
async function changeFrom({ discrete, deviation }: Run, initial: Measured): Promise<number> {
  const { loader, vectors } = discrete.assembly;
  const { f } = deviation.operands;
  const exponent = Math.max(deviation.unit, exponentOf(initial.largest) - SOURCE_MAGNITUDE);
  await loader.load(f, initial, exponent);
  await vectors.blendWide(f, -1, 2 ** (deviation.unit - exponent), deviation.base);
  return deviation.largestIn(f, exponent);
}

/** Keeps u − v, which is x − lag. It spoils f. */
async function keepIncrement({ discrete, deviation }: Run, first: FirstIncrement): Promise<void> {
  const { stream } = discrete.workspace;
  const { x, f } = deviation.operands;
  stream.copy(x, 0, f, 0, f.size);
  await discrete.assembly.vectors.blendWide(f, 2 ** (deviation.exponent - deviation.unit), -1, deviation.lag!);
  stream.copy(f, 0, first.vector, 0, first.vector.size);
  first.unit = deviation.unit;
}

/** m·(A + m)⁻¹ times a wide vector, by one cycle. */
async function filtered(run: Run, vector: GPUBuffer, scratch: GPUBuffer): Promise<GPUBuffer> {
  const { vectors, system, box, volumes } = run.discrete.assembly;
  await vectors.blendWide(scratch, 0, shiftOf(run.discrete.problem) * 2 ** -box.coefficients.exponent, vector, volumes);
  run.cycles++;
  return system.estimateError(scratch);
}

/**
 * The two increments of a step differ by as much as the step differs from one of first order. The stiff modes that a
 * step damps make up much of that, so it is filtered by m·(A + m)⁻¹ (Shampine and Baca 1984), unless it is small as it
 * is. Earlier steps' errors have decayed as u has, so the last step speaks for the run. It spoils f and the lag.
 */
async function stepErrorOf(run: Run, first: FirstIncrement, change: number): Promise<number> {
  const { discrete, deviation } = run;
  const { stream } = discrete.workspace;
  const { vectors } = discrete.assembly;
  const [{ f }, lag] = [deviation.operands, deviation.lag!];
  stream.clear(f);
  stream.copy(first.vector, 0, f, 0, first.vector.size);
  await vectors.blendWide(f, 2 ** (first.unit - deviation.unit), 1, lag);
  const shareOf = async (vector: GPUBuffer): Promise<number> =>
    (STEP_ERROR * (await deviation.largestIn(vector))) / change;
  if (!((await shareOf(f)) > NOTICEABLE_STEP_ERROR)) return 0;
  return shareOf(await filtered(run, f, lag));
}

/** A stage hands an error e on as m·(A + m)⁻¹e. This is the share that is left of the one just estimated. It spoils f. */
async function survivalOf(run: Run, error: GPUBuffer): Promise<number> {
  const { discrete, deviation } = run;
  const { stream } = discrete.workspace;
  const { f } = deviation.operands;
  const wide = stream.memory.allocate('error of a stage', f.size);
  try {
    stream.copy(error, 0, wide, 0, error.size);
    const size = await deviation.largestIn(wide);
    return (await deviation.largestIn(await filtered(run, wide, f))) / size || 1;
  } finally {
    stream.memory.free(wide);
  }
}

export async function runInTime(discrete: DiscreteProblem, request: Request, span: CheckedTime): Promise<RunResult> {
  const { workspace, problem, assembly, fields } = discrete;
  const { memory } = workspace.stream;
  const initial = await assembly.loader.measure(workspace.untimed(() => fields.solution(undefined)));
  const deviation = await Deviation.from(discrete, shiftOf(problem), initial);
  const account = new ErrorAccount(span.steps * (STAGES[0].weight + STAGES[1].weight));
  const run = { discrete, request, deviation, account, cycles: 0 };
  const first = { vector: memory.allocate('increment of a stage', 4 * assembly.vectors.length), unit: 0 };
  let found!: Staged['found'];
  let change = 0;

  const integrator: Integrator<{ weight: number }> = {
    order: 2,
    stagesOf: () => STAGES,
    async solve(stage) {
      const { step, isLast, coefficients } = stage;
      const staged = await solveStage(run, stage);
      ({ found } = staged);
      run.cycles += staged.cycles;
      account.add(coefficients.weight, staged.increment, found.solution.error);
      if (isLast || !isConverged(staged.reason)) return staged;
      if (step === 1 && coefficients === STAGES[0]) account.survival = await survivalOf(run, found.correction);
      if (step === span.steps) await keepIncrement(run, first);
      await deviation.advance(coefficients.weight);
      return staged;
    },
    async solveError() {
      const estimate = account.estimate(await changeFrom(run, initial));
      change = estimate.scale;
      return relativeError(estimate);
    },
    stepError: () => stepErrorOf(run, first, change),
  };

  const { time, ...verdict } = await integrate(integrator, span).finally(() => memory.free(first.vector));
  const result = { ...verdict, cycles: run.cycles, solution: deviation.solutionAt(time) };
  if (!isConverged(verdict.reason)) {
    return { ...result, fluxes: totalFluxes(problem.grid, await readFluxes(discrete, result.solution, true)) };
  }
  result.warnings.push(...accuracyWarnings({ ...found, range: change }, request.tolerance));
  return { ...result, fluxes: found.totals };
}
