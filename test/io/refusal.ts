import { expect } from 'vitest';

/** Matches the VcycleError that blames `field`. */
export function refusal(field: string, message: RegExp, code = 'invalid-input'): Error {
  return expect.objectContaining({ name: 'VcycleError', code, field, message: expect.stringMatching(message) });
}
