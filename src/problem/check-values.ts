/** Checks of single values and of an object's keys. `name` is the value's path, which starts each message. */
import { invalidInput, VcycleError } from '../errors.ts';
import { didYouMean } from './nearest.ts';
import { describe, listed, quote, typeName } from './wording.ts';

const SHOWN_KEY_LENGTH = 60;

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeName(value) === 'Object';
}

/** The path of a key. The problem itself has the empty path. */
export function pathOf(parent: string, key: string): string {
  const shown = key.length <= SHOWN_KEY_LENGTH && /^[\p{L}\p{N}$_-]+$/u.test(key) ? key : quote(key);
  return parent ? `${parent}.${shown}` : shown;
}

export function unsupported(field: string, feature: string, cure: string): VcycleError {
  return new VcycleError('unsupported', `this version does not support ${feature}. ${cure}`, { field });
}

/** Returns `object` if it is one and has no key but those allowed. A key set to undefined counts as absent. */
export function checkKeys<Key extends string>(
  name: string,
  object: unknown,
  allowedKeys: readonly Key[],
): Partial<Record<Key, unknown>> {
  const allowed: readonly string[] = allowedKeys;
  if (!isRecord(object)) {
    throw invalidInput(name, `expected an object with keys among ${listed(allowed, 'and')}, got ${describe(object)}.`);
  }
  for (const [key, value] of Object.entries(object)) {
    if (value === undefined || allowed.includes(key)) continue;
    const cure = `${didYouMean(key, allowed)}Allowed here: ${listed(allowed, 'and')}.`;
    throw invalidInput(pathOf(name, key), `unknown key. ${cure}`);
  }
  return object as Partial<Record<Key, unknown>>;
}

/** The choice that `input` names: in any case, with spaces round it, and with a space, _ or – for a hyphen. */
export function choiceOf<Choice extends string>(input: unknown, choices: readonly Choice[]): Choice | undefined {
  const typed = typeof input === 'string' && input.trim().replace(/[\s_–]/g, '-');
  return typed ? choices.find((choice) => choice.toLowerCase() === typed.toLowerCase()) : undefined;
}

export function checkChoice<Choice extends string>(name: string, input: unknown, choices: readonly Choice[]): Choice {
  const choice = choiceOf(input, choices);
  if (choice !== undefined) return choice;
  const suggestion = typeof input === 'string' ? didYouMean(input, choices) : '';
  const expected = listed(choices.map(quote), 'or');
  throw invalidInput(name, `expected ${expected}, got ${describe(input)}. ${suggestion}`.trimEnd());
}

export function checkFinite(name: string, input: unknown): number {
  if (typeof input === 'number' && Number.isFinite(input)) return input;
  throw invalidInput(name, `expected a finite number, such as 0.5, got ${describe(input)}.`);
}

export function checkCount(name: string, input: unknown): number {
  if (typeof input === 'number' && Number.isInteger(input) && input >= 1) return input;
  throw invalidInput(name, `expected a whole number of at least 1, got ${describe(input)}.`);
}

export function checkTolerance(name: string, input: unknown): number {
  if (typeof input === 'number' && input > 0 && input < 1) return input;
  throw invalidInput(name, `expected a relative residual above 0 and below 1, such as 1e-8, got ${describe(input)}.`);
}
