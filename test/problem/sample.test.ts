import { describe, expect, test } from 'vitest';
import { checkHostField } from '../../src/problem/check-field.ts';
import { checkGrid } from '../../src/problem/check-grid.ts';
import { cellLattice, sideLattice } from '../../src/problem/grid.ts';
import { checkSamples, sample, type Samples } from '../../src/problem/sample.ts';
import { errorOf, seeded } from './support.ts';

const grid = checkGrid({ cells: [3, 2], min: [0, 10], max: [3, 30] });
const cells = cellLattice(grid);
const sampled = (input: unknown, points = cells): Samples => sample(checkHostField('beta', input, grid), points);

describe('sample', () => {
  test.each(['x + y + z', (x: number, y: number, z: number) => x + y + z])('%s runs x fastest', (field) => {
    expect(sampled(field)).toEqual(Float64Array.of(15.5, 16.5, 17.5, 25.5, 26.5, 27.5));
    expect(sampled(field, sideLattice(grid, 0, 1))).toEqual(Float64Array.of(18, 28));
    expect(sampled(field, sideLattice(grid, 1, 0))).toEqual(Float64Array.of(10.5, 11.5, 12.5));
  });

  test('an upper side lies exactly at max', () => {
    for (let count = 1; count < 100; count++) {
      expect(sideLattice(checkGrid({ cells: [count], min: [-0.7], max: [0.3] }), 0, 1).first[0]).toBe(0.3);
    }
  });

  test('constants stay numbers, and arrays are not copied', () => {
    const data = new Float32Array(6);
    expect(sampled('2^3')).toBe(8);
    expect(sampled(data)).toBe(data);
  });

  test('a function may return booleans', () => {
    expect(sampled((x: number) => x > 1)).toEqual(Float64Array.of(0, 1, 1, 0, 1, 1));
  });

  test('a function that throws or returns no number is named, with the place', () => {
    const cause = new RangeError('outside the table');
    const throwing = errorOf(() =>
      sampled(() => {
        throw cause;
      }),
    );
    expect(throwing).toMatchObject({ code: 'invalid-input', field: 'beta', cause });
    expect(throwing.message).toContain('"outside the table" at index 0');
    expect(errorOf(() => sampled((x: number) => (x < 2 ? 1 : undefined))).message).toContain('nothing at index 2');
  });

  test('more values than an array holds give a typed error', () => {
    const huge = cellLattice(checkGrid({ cells: [1e9, 1e9] }));
    expect(errorOf(() => sampled('x', huge))).toMatchObject({ code: 'out-of-memory', field: 'beta' });
  });
});

describe('checkSamples', () => {
  test.each([
    ['finite', NaN, 'must be finite'],
    ['finite', -Infinity, 'must be finite'],
    ['positive', Infinity, 'must be finite'],
    ['positive', 0, '"solid"'],
    ['non-negative', -1e-300, 'zero or positive'],
  ] as const)('%s refuses %d, unless it is skipped', (rule, value, words) => {
    const values = Float64Array.of(1, 2, 3, 4, value, 6);
    const { message } = errorOf(() => checkSamples('beta', values, rule, cells));
    expect(message).toContain(`beta: is ${value} at index 4 (i = 1, j = 1; x = 1.5, y = 25)`);
    expect(message).toContain(words);
    expect(checkSamples('beta', values, rule, cells, Uint8Array.of(0, 0, 0, 0, 1, 2))).toEqual({ min: 1, max: 4 });
  });

  test('a constant follows the same rules', () => {
    expect(checkSamples('sigma', 0, 'non-negative', cells)).toEqual({ min: 0, max: 0 });
    expect(errorOf(() => checkSamples('beta', 0, 'positive', cells, new Uint8Array(6))).field).toBe('beta');
    const everywhere = new Uint8Array(6).fill(1);
    expect(checkSamples('beta', 0, 'positive', cells, everywhere)).toEqual({ min: Infinity, max: -Infinity });
  });

  test('the range is that of the points not skipped', () => {
    const random = seeded(4);
    for (let trial = 0; trial < 300; trial++) {
      const values = Int16Array.from({ length: 6 }, () => random.below(21) - 10);
      const skip = Uint8Array.from({ length: 6 }, () => random.below(2));
      const open = values.filter((_, index) => skip[index] === 0);
      const expected = { min: Math.min(...open), max: Math.max(...open) };
      expect(checkSamples('source', values, 'finite', cells, skip)).toEqual(expected);
    }
  });
});
