/** The loop over the steps of a run in time and their stages, for the heat equation and for poroelasticity. */
import { isConverged, type Verdict } from '../krylov/verdict.ts';

/** Of the change that the run makes: a larger error of the steps draws a warning, whose cure aims at a tenth of it. */
export const NOTICEABLE_STEP_ERROR = 0.02;

interface Span {
  readonly end: number;
  readonly steps: number;
}

/** One implicit solve. */
export interface Stage<Coefficients = unknown> {
  /** Counted from 1. */
  readonly step: number;
  readonly time: number;
  readonly isLast: boolean;
  readonly coefficients: Coefficients;
}

export type StageVerdict = Omit<Verdict, 'errorEstimate'>;

/** A method in time, with the state that it advances. */
export interface Integrator<Coefficients> {
  readonly order: number;
  /** Each stage has its time as a share of the step. That of the last is 1. */
  stagesOf(step: number): readonly (Coefficients & { readonly share: number })[];
  solve(stage: Stage<Coefficients>): Promise<StageVerdict>;
  /** After the last solve: the error that all the solves have left, over the change that the run has made. */
  solveError(): Promise<number>;
  /** After that, if the run has reached its end: the error of the steps, over the same. */
  stepError(): Promise<number>;
}

/** The iterations are those of the hardest step, and the residual is the worst. */
export interface Integrated extends Verdict {
  /** That of the last solve. */
  readonly time: number;
  readonly warnings: string[];
}

function describeTime(time: number): string {
  return `t = ${Number(time.toPrecision(6))}`;
}

function stoppedWarning(step: number, time: number): string {
  return `The run stopped in step ${step}, whose solve did not converge. The values are those at ${describeTime(time)}.`;
}

function longStepWarnings(stepError: number, { end, steps }: Span, order: number): string[] {
  if (!(stepError > NOTICEABLE_STEP_ERROR)) return [];
  const enough = Math.ceil(steps * ((10 * stepError) / NOTICEABLE_STEP_ERROR) ** (1 / order));
  return [
    `The steps are too long: at ${describeTime(end)} their error is about ${Number((100 * stepError).toPrecision(2))}% of ` +
      `the change that the run makes. Raise time.steps from ${steps} to ${enough} or more.`,
  ];
}

/** It stops early at a solve that does not converge. */
export async function integrate<Coefficients>(integrator: Integrator<Coefficients>, span: Span): Promise<Integrated> {
  const { end, steps } = span;
  let [iterations, relativeResidual, wasRounded] = [0, 0, false];
  for (let step = 1; ; step++) {
    let iterationsInStep = 0;
    for (const coefficients of integrator.stagesOf(step)) {
      const time = (end * (step - 1 + coefficients.share)) / steps;
      const isLast = step === steps && coefficients.share === 1;
      const solved = await integrator.solve({ step, time, isLast, coefficients });
      iterationsInStep += solved.iterations;
      iterations = Math.max(iterations, iterationsInStep);
      relativeResidual = Math.max(relativeResidual, solved.relativeResidual);
      wasRounded ||= solved.reason === 'rounding';
      const converged = isConverged(solved.reason);
      if (converged && !isLast) continue;

      const errorEstimate = await integrator.solveError();
      const warnings = converged
        ? longStepWarnings(await integrator.stepError(), span, integrator.order)
        : [stoppedWarning(step, time)];
      const reason = converged && wasRounded ? 'rounding' : solved.reason;
      return { reason, iterations, relativeResidual, errorEstimate, warnings, time };
    }
  }
}
