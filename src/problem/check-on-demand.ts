/** Validates a problem, and loads the checks of the keys beyond the plain box only for one that has them. */
import { checkBox, readScalarProblem } from './check-box.ts';
import type { CheckedProblem } from './checked.ts';
import { checkCombinations } from './combinations.ts';
import { box } from './format/box.ts';
import { isRecord } from './wording.ts';

export async function checkOnDemand(input: unknown): Promise<CheckedProblem> {
  return isRecord(input) &&
    Object.keys(input).some((key) => input[key] !== undefined && !Object.hasOwn(box.entries, key))
    ? (await import('./check.ts')).checkProblem(input)
    : checkCombinations(checkBox(readScalarProblem(box, input)));
}
