/**
 * A poroelastic run. For implicit Euler τ is the step and the next history is ζ. For Crank–Nicolson τ is half of it and
 * the next history is ζ + τF = 2ζ − history; its first step is two of implicit Euler (Rannacher 1984), which damp a
 * sudden load and need no pressure at t = 0.
 */
import { longStepWarnings, stoppedWarning } from '../solve/step-warnings.ts';
import { RunTotals } from '../krylov/run-totals.ts';
import { isConverged, LEAST_RANGE } from '../krylov/verdict.ts';
import { dataOf, type Pores } from '../problem/saddle/checked.ts';
import { Consolidation, type Stage, type Staged } from './consolidation.ts';
import type { Goal, Job, Outcome } from './job.ts';
import { byField, isUniform, roundingWarnings, worstOf } from './scales.ts';
import { stepErrorOf } from './step-error.ts';

/** A content below this many times its rounding tells nothing of the steps. */
const LEAST_CONTENT = 1e3;

function stageCount({ time, scheme }: Pores): number {
  return time.steps + Number(scheme === 'crank-nicolson');
}

function stageAt(pores: Pores, index: number): Stage {
  const { end, steps } = pores.time;
  const isLast = index === stageCount(pores) - 1;
  if (pores.scheme === 'implicit-euler') {
    return { step: index + 1, time: (end * (index + 1)) / steps, isLast, keep: 0, take: 1 };
  }
  if (index === 0) return { step: 1, time: end / 2 / steps, isLast, keep: 0, take: 1 };
  return { step: index, time: (end * index) / steps, isLast, keep: index === 1 ? 0 : -1, take: 2 };
}

export async function runInTime(job: Job, goal: Goal, pores: Pores): Promise<Outcome> {
  const { shape, equations } = job;
  const varies = dataOf(shape.problem).some((field) => field.kind === 'formula' && field.dependsOnTime);
  const run = new Consolidation(job, goal, stageCount(pores));
  const totals = new RunTotals();
  const contents = { answer: 0, increment: 0 };
  let data: Float64Array | undefined;

  function changeUntil(time: number): Float64Array | undefined {
    if (data && !varies) return undefined;
    const former = data;
    data = job.sample(time).values;
    return former ? data.map((value, slot) => value - former[slot]) : data;
  }

  async function stepWarnings({ found: { answer } }: Staged): Promise<string[]> {
    // One step of implicit Euler sees the data at one time only.
    if (varies && stageCount(pores) === 1) return [];
    if (contents.answer <= LEAST_CONTENT * LEAST_RANGE * Math.max(run.levels.pressure, answer.stress)) return [];
    const share = await stepErrorOf(job, pores, run, contents);
    return longStepWarnings(share, pores.time, pores.scheme === 'crank-nicolson' ? 2 : 1);
  }

  async function conclude(staged: Staged, { step, time }: Stage): Promise<Outcome> {
    const { reason, found } = staged;
    const { levels } = run;
    const estimates = run.estimates(found);
    const state = found.state ?? (await run.read(time));
    const extents = byField((kind) => ({
      range: isUniform(estimates[kind].scale, 0, levels[kind]) ? 0 : estimates[kind].scale,
      largest: found.answer[kind].largest,
    }));
    const warnings = isConverged(reason)
      ? [...(await stepWarnings(staged)), ...roundingWarnings(shape, { ...found, extents, levels }, goal.tolerance)]
      : [stoppedWarning(step, time)];
    const errorEstimate = worstOf(estimates).error;
    return {
      ...totals.sums,
      cycles: equations.cycles,
      reason: totals.reasonAfter(reason),
      errorEstimate,
      warnings,
      state,
    };
  }

  for (let index = 0; ; index++) {
    const stage = stageAt(pores, index);
    const staged = await run.advance(stage, changeUntil(stage.time));
    totals.add(stage.step, staged);
    for (const key of ['answer', 'increment'] as const)
      contents[key] = Math.max(contents[key], staged.found[key].content);
    if (stage.isLast || !isConverged(staged.reason)) return conclude(staged, stage);
  }
}
