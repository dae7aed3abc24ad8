/**
 * A poroelastic run. For implicit Euler τ is the step and the next history is ζ. For Crank–Nicolson τ is half of it and
 * the next history is ζ + τF = 2ζ − history; its first step is two of implicit Euler (Rannacher 1984), which damp a
 * sudden load and need no pressure at t = 0.
 */
import { isConverged } from '../krylov/verdict.ts';
import { dataOf, type Pores } from '../problem/saddle/checked.ts';
import { integrate, type Integrator } from '../solve/steps.ts';
import { Consolidation, type Recurrence } from './consolidation.ts';
import { byField, isUniform, roundingWarnings, worstOf } from './scales.ts';
import type { SaddleRequest, SaddleResult, SaddleSystem } from './setup.ts';
import { stepErrorOf } from './step-error.ts';

const IMPLICIT_EULER = [{ share: 1, keep: 0, take: 1 }];
const CRANK_NICOLSON = [{ share: 1, keep: -1, take: 2 }];
const RANNACHER_START = [
  { share: 0.5, keep: 0, take: 1 },
  { share: 1, keep: 0, take: 2 },
];

export async function runInTime(system: SaddleSystem, request: SaddleRequest, pores: Pores): Promise<SaddleResult> {
  const { shape } = system;
  const varies = dataOf(shape.problem).some((field) => field.kind === 'formula' && field.dependsOnTime);
  const isEuler = pores.scheme === 'implicit-euler';
  const stages = pores.time.steps + Number(!isEuler);
  const run = new Consolidation(system, request, stages);
  let data: Float64Array | undefined;

  function changeUntil(time: number): Float64Array | undefined {
    if (data && !varies) return undefined;
    const former = data;
    data = system.rightSideAt(time).values;
    return former ? data.map((value, slot) => value - former[slot]) : data;
  }

  const integrator: Integrator<Recurrence> = {
    order: isEuler ? 1 : 2,
    stagesOf: (step) => (isEuler ? IMPLICIT_EULER : step === 1 ? RANNACHER_START : CRANK_NICOLSON),
    solve: (stage) => run.advance(stage, changeUntil(stage.time)),
    solveError: async () => worstOf(run.estimates()).error,
    // One step of implicit Euler sees the data at one time only.
    stepError: async () => (varies && stages === 1 ? 0 : stepErrorOf(system, pores, run)),
  };
  const { time, ...result } = await integrate(integrator, pores.time);

  const { levels, latest } = run;
  const estimates = run.estimates();
  const extents = byField((kind) => ({
    range: isUniform(estimates[kind].scale, 0, levels[kind]) ? 0 : estimates[kind].scale,
    largest: latest.answer[kind].largest,
  }));
  if (isConverged(result.reason)) {
    result.warnings.push(...roundingWarnings(shape, { ...latest, extents, levels }, request.tolerance));
  }
  return { ...result, state: latest.state ?? (await run.read(time)) };
}
