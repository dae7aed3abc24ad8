import { VcycleError } from '../../src/errors.ts';

/** The error that `action` throws, which must be a VcycleError. */
export function errorOf(action: () => unknown): VcycleError {
  try {
    action();
  } catch (error) {
    if (error instanceof VcycleError) return error;
    throw error;
  }
  throw new Error('Nothing was thrown.');
}

export interface Random {
  below(limit: number): number;
  pick<Item>(items: readonly Item[]): Item;
}

/** The Lehmer generator, so that a failing case can be repeated. */
export function seeded(seed: number): Random {
  let state = seed;
  const below = (limit: number): number => {
    state = (state * 48271) % 2147483647;
    return Math.floor((state / 2147483647) * limit);
  };
  return { below, pick: (items) => items[below(items.length)] };
}

/** A .npy file of bytes that count up from 1. */
export function npyOf(shape: readonly number[]): Uint8Array {
  const header = `{'descr': '|u1', 'fortran_order': False, 'shape': (${shape.map((n) => `${n},`).join(' ')}), }`;
  const size = shape.reduce((product, length) => product * length, 1);
  const preamble = Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header.padEnd(0x75)}\n`, 'latin1');
  return Uint8Array.of(...preamble, ...Array.from({ length: size }, (_, index) => index + 1));
}
