import { describe, expect, it } from 'vitest';
import { integer, seededRandom } from '../../src/study/random.ts';
import { VcycleError } from '../../src/errors.ts';
import { readNpy, writeNpy } from '../../src/io/npy.ts';
import { refusal } from './refusal.ts';

function npy(descr: string, shape: string, hex: string, { fortran = 'False', version = 1 } = {}): Uint8Array {
  const text = Buffer.from(`{'descr': ${descr}, 'fortran_order': ${fortran}, 'shape': ${shape}, }\n`);
  const length = Buffer.alloc(version === 1 ? 2 : 4);
  length.writeUInt16LE(text.length);
  const start = Buffer.from([0x93, ...Buffer.from('NUMPY'), version, 0]);
  return Buffer.concat([start, length, text, Buffer.from(hex.replaceAll(' ', ''), 'hex')]);
}

describe('readNpy', () => {
  it.each([
    ['|b1', '01 00', Uint8Array.of(1, 0)],
    ['|i1', 'ff 02', Int8Array.of(-1, 2)],
    ['>u2', '0102 fffe', Uint16Array.of(258, 65534)],
    ['<i8', 'feffffffffffffff 0000008001000000', Float64Array.of(-2, 2 ** 32 + 2 ** 31)],
    ['>u8', '8000000000000000', Float64Array.of(2 ** 63)],
    ['<f2', '003c 00c1 0100 00fc 007e 0080', Float32Array.of(1, -2.5, 2 ** -24, -Infinity, NaN, -0)],
    ['>f8', '3ff8000000000000', Float64Array.of(1.5)],
    ['<f12', '00000000000000c0ffbf0000', Float64Array.of(-1.5)],
    ['<f16', '00000000000000a00040123456789abc', Float64Array.of(2.5)],
  ])('decodes %s', (descr, hex, data) => {
    expect(readNpy(npy(`'${descr}'`, `(${data.length},)`, hex), 'a')).toStrictEqual({ shape: [data.length], data });
  });

  it.each([1, 2, 3])('puts a Fortran array of version %i in C order', (version) => {
    const file = npy("'|u1'", '(2L, 1L, 3L)', '010402050306', { fortran: 'True', version });
    expect(readNpy(file, 'a')).toEqual({ shape: [2, 1, 3], data: Uint8Array.of(1, 2, 3, 4, 5, 6) });
  });

  it('shares memory with an aligned file', () => {
    const file = new Uint8Array(Buffer.concat(writeNpy(new Float64Array(6), [2, 3])));
    expect(readNpy(file, 'a').data.buffer).toBe(file.buffer);
  });

  it.each([
    ['an empty file', new Uint8Array(), /empty/],
    ['an archive', Buffer.from('PK\x03\x04'), /\.npz/],
    ['text', Buffer.from('1.0 2.0\n3.0 4.0\n'), /not in \.npy format/],
    ['a later version', npy("'|u1'", '()', '00', { version: 4 }), /version 4/],
    ['complex numbers', npy("'<c8'", '(0,)', ''), /complex.*a\.real/],
    ['records', npy("[('p', '<f8')]", '(0,)', ''), /structured/],
    ['objects', npy("'|O'", '(1,)', '8003'), /objects/],
    ['strings', npy("'<U1'", '(1,)', '61000000'), /'<U1'.*astype/],
    ['IEEE quadruples', npy("'<f16'", '(1,)', '0000000000000000000000000000ff3f'), /long doubles/],
    ['a negative size', npy("'|u1'", '(-1,)', '00'), /header is damaged/],
    ['a shape beyond memory', npy("'<f8'", '(100000, 100000, 100000)', '00'), /truncated.*8000000000000000 bytes/],
    ['bytes after the array', npy("'|u1'", '(1,)', '0000'), /more than one array/],
    ['a bare buffer', new ArrayBuffer(8) as unknown as Uint8Array, /new Uint8Array/],
  ])('refuses %s', (_, file, message) => {
    expect(() => readNpy(file, 'rock.npy')).toThrow(refusal('rock.npy', message));
  });

  it('calls every proper prefix of a file truncated', () => {
    const file = Buffer.concat(writeNpy(new Float32Array(6), [2, 3]));
    for (let length = 1; length < file.length; length++) {
      expect(() => readNpy(file.subarray(0, length), 'a')).toThrow(refusal('a', /truncated/));
    }
  });

  it('reads or refuses a damaged header, and never fails in another way', () => {
    const random = seededRandom(1);
    for (let trial = 0; trial < 1000; trial++) {
      const file = Buffer.concat(writeNpy(new Int16Array(6), [2, 3]));
      file[integer(random, 0, 75)] = integer(random, 0, 127);
      let outcome: unknown;
      try {
        outcome = readNpy(file, 'a').data.length;
      } catch (error) {
        outcome = error;
      }
      expect(outcome).toBeOneOf([6, expect.any(VcycleError)]);
    }
  });
});

describe('writeNpy', () => {
  it('round-trips random arrays, read at any alignment', () => {
    const random = seededRandom(2);
    const types = [Float64Array, Float32Array, Int32Array, Uint32Array, Int16Array, Uint16Array, Int8Array, Uint8Array];
    for (let trial = 0; trial < 200; trial++) {
      const shape = Array.from({ length: integer(random, 0, 4) }, () => integer(random, 0, 5));
      const data = new types[trial % types.length](shape.reduce((count, size) => count * size, 1) + 1).subarray(1);
      for (let i = 0; i < data.length; i++) data[i] = (random() - 0.5) * 1e6;
      const offset = integer(random, 0, 8);
      const file = Buffer.concat([new Uint8Array(offset), ...writeNpy(data, shape)]).subarray(offset);
      expect(readNpy(file, 'a')).toStrictEqual({ shape, data });
    }
  });

  it('aligns the data and does not copy them', () => {
    const data = new Float64Array(4);
    const [header, body] = writeNpy(data, [4]);
    expect(header.length % 64).toBe(0);
    expect(body.buffer).toBe(data.buffer);
  });

  it('refuses a wrong shape or a plain list', () => {
    expect(() => writeNpy(new Float64Array(5), [2, 3])).toThrow(refusal('shape', /6 values.*5/));
    expect(() => writeNpy(new Float64Array(5), [2, 2.5])).toThrow(refusal('shape', /whole numbers/));
    expect(() => writeNpy([1] as unknown as Float64Array, [1])).toThrow(refusal('data', /typed array/));
  });
});
