import { unzipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { readNpy } from '../../src/io/npy.ts';
import { writeNpz } from '../../src/io/npz.ts';
import { refusal } from './refusal.ts';

const u = { shape: [2, 2], data: Float64Array.of(1, NaN, -3, 1e300) };

describe('writeNpz', () => {
  it('stores each array as a .npy file under its name', () => {
    const β = { shape: [3], data: Uint8Array.of(1, 0, 7) };
    const files = unzipSync(Buffer.concat(writeNpz({ u, β })));
    expect(Object.keys(files)).toEqual(['u.npy', 'β.npy']);
    expect(Object.values(files).map((file) => readNpy(file, 'entry'))).toStrictEqual([u, β]);
  });

  it('does not copy the data', () => {
    expect(writeNpz({ u }).some((part) => part.buffer === u.data.buffer)).toBe(true);
  });

  it('refuses more than a zip file holds', () => {
    const large = { shape: [2 ** 20], data: new Uint8Array(2 ** 20) };
    const copies = (count: number, array: typeof u | typeof large) =>
      Object.fromEntries(Array.from({ length: count }, (_, index) => [`a${index}`, array]));
    expect(() => writeNpz(copies(4096, large))).toThrow(refusal('arrays', /4 GiB.*\.npy/, 'unsupported'));
    expect(() => writeNpz(copies(65535, u))).toThrow(refusal('arrays', /65534 arrays/, 'unsupported'));
  });

  it('names the array at fault', () => {
    expect(() => writeNpz({ u: { ...u, shape: [3] } })).toThrow(refusal('arrays.u.shape', /3 values/));
    expect(() => writeNpz({ 'a/b': u })).toThrow(/a\/b.*without slashes/);
  });
});
