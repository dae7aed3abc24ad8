/** What a run in time has to tell its caller. */

/** Of the change that the run makes: a larger error of the steps draws a warning, whose cure aims at a tenth of it. */
export const NOTICEABLE_STEP_ERROR = 0.02;

function describeTime(time: number): string {
  return `t = ${Number(time.toPrecision(6))}`;
}

export function stoppedWarning(step: number, time: number): string {
  return `The run stopped in step ${step}, whose solve did not converge. The values are those at ${describeTime(time)}.`;
}

/** `share` is the estimated error of the steps, over the change that the run makes. `order` is that of the scheme. */
export function longStepWarnings(share: number, { end, steps }: { end: number; steps: number }, order = 2): string[] {
  if (!(share > NOTICEABLE_STEP_ERROR)) return [];
  const enough = Math.ceil(steps * ((10 * share) / NOTICEABLE_STEP_ERROR) ** (1 / order));
  return [
    `The steps are too long: at ${describeTime(end)} their error is about ${Number((100 * share).toPrecision(2))}% of ` +
      `the change that the run makes. Raise time.steps from ${steps} to ${enough} or more.`,
  ];
}
