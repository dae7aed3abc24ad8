/**
 * A run in time. With m = 1/(γ·Δt), each stage solves (A + m)·u = f(t) + m·v. In the first, t is tₙ + γ·Δt and v is uₙ. In
 * the second, t is tₙ₊₁ and v is uₙ + (u − uₙ)·(1 − γ)/γ, with u from the first.
 */
import { ErrorAccount } from '../krylov/error-account.ts';
import { RunTotals } from '../krylov/run-totals.ts';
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
import { longStepWarnings, NOTICEABLE_STEP_ERROR, stoppedWarning } from './step-warnings.ts';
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

/**
 * The two increments of a step differ by as much as the step differs from one of first order. The stiff modes that a
 * step damps make up much of that, so it is filtered by m·(A + m)⁻¹ (Shampine and Baca 1984), unless it is small as it
 * is. Earlier steps' errors have decayed as u has, so the last step speaks for the run. It spoils f and the lag.
 */
async function stepErrorOf(
  { discrete, deviation }: Run,
  first: FirstIncrement,
  change: number,
): Promise<{ share: number; cycles: number }> {
  const { stream } = discrete.workspace;
  const { vectors, system, box, volumes } = discrete.assembly;
  const [{ f }, lag] = [deviation.operands, deviation.lag!];
  stream.clear(f);
  stream.copy(first.vector, 0, f, 0, first.vector.size);
  await vectors.blendWide(f, 2 ** (first.unit - deviation.unit), 1, lag);
  const shareOf = async (vector: GPUBuffer): Promise<number> =>
    (STEP_ERROR * (await deviation.largestIn(vector))) / change;
  if (!((await shareOf(f)) > NOTICEABLE_STEP_ERROR)) return { share: 0, cycles: 0 };
  await vectors.blendWide(lag, 0, shiftOf(discrete.problem) * 2 ** -box.coefficients.exponent, f, volumes);
  return { share: await shareOf(system.estimateError(lag)), cycles: 1 };
}

/** A stage hands an error e on as m·(A + m)⁻¹e. This is the share that is left of the one just estimated. It spoils f. */
async function survivalOf({ discrete, deviation }: Run, error: GPUBuffer): Promise<number> {
  const { stream } = discrete.workspace;
  const { vectors, system, box, volumes } = discrete.assembly;
  const { f } = deviation.operands;
  const wide = stream.memory.allocate('error of a stage', f.size);
  try {
    stream.copy(error, 0, wide, 0, error.size);
    const size = await deviation.largestIn(wide);
    await vectors.blendWide(f, 0, shiftOf(discrete.problem) * 2 ** -box.coefficients.exponent, wide, volumes);
    return (await deviation.largestIn(system.estimateError(f))) / size || 1;
  } finally {
    stream.memory.free(wide);
  }
}

export async function runInTime(discrete: DiscreteProblem, request: Request, time: CheckedTime): Promise<RunResult> {
  const { workspace, problem, assembly, fields } = discrete;
  const { end, steps } = time;
  const initial = await assembly.loader.measure(workspace.untimed(() => fields.solution(undefined)));
  const deviation = await Deviation.from(discrete, shiftOf(problem), initial);
  const account = new ErrorAccount(steps * (STAGES[0].weight + STAGES[1].weight));
  const run = { discrete, request, deviation, account };
  const totals = new RunTotals();
  const first = {
    vector: workspace.stream.memory.allocate('increment of a stage', 4 * assembly.vectors.length),
    unit: 0,
  };

  async function conclude({ reason, found }: Staged, step: number, reached: number): Promise<RunResult> {
    const solution = deviation.solutionAt(reached);
    const estimate = account.estimate(await changeFrom(run, initial));
    const result = {
      ...totals.sums,
      reason: totals.reasonAfter(reason),
      errorEstimate: relativeError(estimate),
      solution,
    };
    if (!isConverged(reason)) {
      const fluxes = totalFluxes(problem.grid, await readFluxes(discrete, solution, true));
      return { ...result, fluxes, warnings: [stoppedWarning(step, reached)] };
    }
    const { share, cycles } = await stepErrorOf(run, first, estimate.scale);
    const warnings = [
      ...longStepWarnings(share, time),
      ...accuracyWarnings({ ...found, range: estimate.scale }, request.tolerance),
    ];
    return { ...result, cycles: result.cycles + cycles, fluxes: found.totals, warnings };
  }

  try {
    for (let [step, expected] = [1, 0]; ; step++) {
      for (const { share, weight } of STAGES) {
        const stage = {
          step,
          time: (end * (step - 1 + share)) / steps,
          isLast: step === steps && share === 1,
          expected,
        };
        const staged = await solveStage(run, stage);
        totals.add(step, staged);
        account.add(weight, (expected = staged.increment), staged.found.solution.error);
        if (stage.isLast || !isConverged(staged.reason)) return await conclude(staged, step, stage.time);
        if (step === 1 && share < 1) {
          account.survival = await survivalOf(run, staged.found.correction);
          totals.sums.cycles++;
        }
        if (step === steps) await keepIncrement(run, first);
        await deviation.advance(weight);
      }
    }
  } finally {
    workspace.stream.memory.free(first.vector);
  }
}
