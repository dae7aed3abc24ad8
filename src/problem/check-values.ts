/** Checks of single arguments and options. `name` is the value's path, which starts each message. */
import { VcycleError } from '../errors.ts';
import { count, tolerance } from './format/numbers.ts';
import { choice, parse, withKeys } from './format/schema.ts';

export function unsupported(field: string, feature: string, cure: string): VcycleError {
  return new VcycleError('unsupported', `this version does not support ${feature}. ${cure}`, { field });
}

/** Returns `object` if it is one and has no key but those allowed. */
export function checkKeys<Key extends string>(
  name: string,
  object: unknown,
  allowed: readonly Key[],
): Partial<Record<Key, unknown>> {
  return parse(withKeys(allowed), name, object) as Partial<Record<Key, unknown>>;
}

export function checkChoice<Choice extends string>(name: string, input: unknown, choices: readonly Choice[]): Choice {
  return parse(choice(choices), name, input);
}

export function checkCount(name: string, input: unknown): number {
  return parse(count, name, input);
}

export function checkTolerance(name: string, input: unknown): number {
  return parse(tolerance, name, input);
}
