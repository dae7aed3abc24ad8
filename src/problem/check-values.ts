/** Checks of single arguments and options. `name` is the value's path, which starts each message. */
import { VcycleError } from '../errors.ts';
import { parse, withKeys } from './format/schema.ts';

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
