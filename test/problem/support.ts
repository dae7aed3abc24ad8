import { VcycleError } from '../../src/errors.ts';
import type { LevelSet } from '../../src/geometry/level-set.ts';
import { checkGrid } from '../../src/problem/check-grid.ts';
import { checkLevelSet } from '../../src/problem/check-level-set.ts';
import { perAxis } from '../../src/problem/grid.ts';
import { createLevelSet } from '../../src/problem/level-set/index.ts';
import type { Problem } from '../../src/problem/types.ts';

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

/** The shape of a level set, on a grid that is periodic or not along every axis. */
export function shapeOf(levelSet: unknown, grid: Problem['grid'], periodic = false) {
  const checked = checkGrid(grid);
  const made = createLevelSet(checkLevelSet('levelSet', levelSet, checked), checked, [periodic, periodic, periodic]);
  const at = (x: number, y = 0, z = 0): number => made.shape.values(Float64Array.of(x, y, z))[0];
  return { ...made, at };
}

export const between = (random: Random, low: number, high: number): number =>
  low + ((high - low) * random.below(2 ** 30)) / 2 ** 30;

/** Tries random boxes within ±reach. Returns the share whose sign was certain, and throws if a point belies one. */
export function certainShare(shape: LevelSet, dimension: number, reach: number, size: number): number {
  const random = seeded(11);
  let certain = 0;
  for (let trial = 0; trial < 1000; trial++) {
    const min = perAxis((axis) => (axis < dimension ? between(random, -reach, reach - size) : 0));
    const max = perAxis((axis) => (axis < dimension ? min[axis] + between(random, 0, size) : 0));
    const sign = shape.signOver!(min, max);
    if (sign === 0) continue;
    certain++;
    const points = new Float64Array(60).map((_, at) => {
      const [low, high] = [min[at % 3], max[at % 3]];
      return random.pick([low, high, between(random, low, high)]);
    });
    if (!shape.values(points).every((value) => sign * value > 0)) throw new Error(`Not ${sign} from ${min} to ${max}.`);
  }
  return certain / 1000;
}
