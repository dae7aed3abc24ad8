/** Validates a problem, and loads the checks of a surface, a velocity or refinement only for one that has them. */
import { checkBox, featureKeys } from './check-box.ts';
import { isRecord } from './check-values.ts';
import type { CheckedProblem } from './checked.ts';

export async function checkOnDemand(input: unknown): Promise<CheckedProblem> {
  return isRecord(input) && featureKeys.some((key) => input[key] !== undefined)
    ? (await import('./on-demand.ts')).checkProblem(input)
    : checkBox(input, () => ({ warnings: [] }));
}
