/** Checks the choice of a back end, from a call or from a command line. */
import { invalidInput } from '../errors.ts';
import { choice, parse } from '../problem/format/schema.ts';
import { describe } from '../problem/wording.ts';
import { MOST_THREADS } from '../wasm/host.ts';
import type { BackendChoice } from './types.ts';

export const backendKeys = ['backend', 'threads'] as const;

export type StatedBackend = Partial<Record<(typeof backendKeys)[number], unknown>>;

/** `prefix` starts the names in messages: "--" on a command line. */
export function checkBackend({ backend: name = 'auto', threads }: StatedBackend, prefix = ''): BackendChoice {
  const backend = parse(choice(['auto', 'webgpu', 'wasm']), `${prefix}backend`, name);
  if (threads === undefined) return { backend };
  const field = `${prefix}threads`;
  if (typeof threads !== 'number' || !Number.isInteger(threads) || threads < 1 || threads > MOST_THREADS) {
    const expected = `a whole number from 1 to ${MOST_THREADS}`;
    throw invalidInput(field, `expected ${expected}, got ${describe(threads)}. Leave it out for one on each core.`);
  }
  if (backend === 'webgpu') {
    throw invalidInput(field, 'belongs to the back end "wasm", and "webgpu" is chosen. Remove one of the two.');
  }
  return { backend, threads };
}
