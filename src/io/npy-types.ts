/** NumPy's number types, and how each becomes a typed array. Every host that runs WebGPU is little-endian. */
import { invalidInput } from '../errors.ts';
import type { NumericArray } from '../problem/types.ts';

export interface ElementType {
  readonly size: number;
  readonly bigEndian: boolean;
  /** Takes little-endian bytes, aligned to the element's size or to 8. */
  readonly decode: (bytes: Uint8Array, name: string) => NumericArray;
}

interface ArrayType<T> {
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

function viewAs<T>(Type: ArrayType<T>, bytes: Uint8Array): T {
  return new Type(bytes.buffer, bytes.byteOffset, bytes.length / Type.BYTES_PER_ELEMENT);
}

const DECODERS: Record<string, ElementType['decode'] | undefined> = {
  b1: (bytes) => viewAs(Uint8Array, bytes),
  u1: (bytes) => viewAs(Uint8Array, bytes),
  i1: (bytes) => viewAs(Int8Array, bytes),
  u2: (bytes) => viewAs(Uint16Array, bytes),
  i2: (bytes) => viewAs(Int16Array, bytes),
  u4: (bytes) => viewAs(Uint32Array, bytes),
  i4: (bytes) => viewAs(Int32Array, bytes),
  u8: (bytes) => decodeWordPairs(viewAs(Uint32Array, bytes)),
  i8: (bytes) => decodeWordPairs(viewAs(Int32Array, bytes)),
  f2: (bytes) => decodeHalves(viewAs(Uint16Array, bytes)),
  f4: (bytes) => viewAs(Float32Array, bytes),
  f8: (bytes) => viewAs(Float64Array, bytes),
  f12: (bytes, name) => decodeLongDoubles(viewAs(Uint32Array, bytes), 3, name),
  f16: (bytes, name) => decodeLongDoubles(viewAs(Uint32Array, bytes), 4, name),
};

const CONVERT = "Convert it before saving: a.astype('float64').";

export function elementType(descr: string, name: string): ElementType {
  const [, order, kind, size] = /^([<>|=]?)([a-zA-Z])(\d*)/.exec(descr) ?? [];
  const decode = DECODERS[kind + size];
  if (decode) return { size: Number(size), bigEndian: order === '>', decode };
  if (kind === 'c') throw invalidInput(name, 'the file holds complex numbers. Save a.real or a.imag.');
  if (kind === 'O') throw invalidInput(name, `the file holds pickled Python objects, not numbers. ${CONVERT}`);
  throw invalidInput(name, `the file has the type '${descr}', which is not a float, integer or bool. ${CONVERT}`);
}

/** 64-bit integers, whose sign is that of the high word. */
function decodeWordPairs(words: Int32Array | Uint32Array): Float64Array {
  const values = new Float64Array(words.length / 2);
  for (let i = 0; i < values.length; i++) values[i] = words[2 * i + 1] * 2 ** 32 + (words[2 * i] >>> 0);
  return values;
}

function decodeHalves(halves: Uint16Array): Float32Array {
  const lastPlace = Array.from({ length: 31 }, (_, exponent) => 2 ** (Math.max(exponent, 1) - 25));
  const values = new Float32Array(halves.length);
  for (let i = 0; i < values.length; i++) {
    const exponent = (halves[i] >> 10) & 31;
    const fraction = halves[i] & 1023;
    const special = fraction ? NaN : Infinity;
    const magnitude = exponent === 31 ? special : (fraction + (exponent ? 1024 : 0)) * lastPlace[exponent];
    values[i] = halves[i] >> 15 ? -magnitude : magnitude;
  }
  return values;
}

/**
 * x86's 80-bit floats, padded to `stride` words. Other processors give the same type name to other layouts. Those
 * show as a leading bit that disagrees with the exponent, or as data that lie wholly in the padding.
 */
function decodeLongDoubles(words: Uint32Array, stride: number, name: string): Float64Array {
  const values = new Float64Array(words.length / stride);
  let wellFormed = true;
  let anyExponent = 0;
  let anyPadding = 0;
  for (let i = 0; i < values.length; i++) {
    const [low, high, top] = [words[stride * i], words[stride * i + 1], words[stride * i + 2]];
    const exponent = top & 0x7fff;
    wellFormed &&= high >>> 31 === Math.sign(exponent);
    anyExponent |= exponent;
    anyPadding |= words[stride * (i + 1) - 1] >>> 16;
    const special = (high << 1) | low ? NaN : Infinity;
    const magnitude = exponent === 0x7fff ? special : (high / 2 ** 31 + low / 2 ** 63) * 2 ** (exponent - 16383);
    values[i] = top & 0x8000 ? -magnitude : magnitude;
  }
  if (!wellFormed || (anyPadding && !anyExponent)) {
    throw invalidInput(name, `the file holds long doubles that are not recognisably in x86's format. ${CONVERT}`);
  }
  return values;
}

const DESCRS: Record<string, string | undefined> = {
  Float64Array: '<f8',
  Float32Array: '<f4',
  Int32Array: '<i4',
  Uint32Array: '<u4',
  Int16Array: '<i2',
  Uint16Array: '<u2',
  Int8Array: '|i1',
  Uint8Array: '|u1',
  Uint8ClampedArray: '|u1',
};

/** NumPy's type string for a typed array. The tag, unlike `instanceof`, also knows arrays from another realm. */
export function descrOf(data: NumericArray, name: string): string {
  const descr = ArrayBuffer.isView(data) ? DESCRS[data[Symbol.toStringTag]] : undefined;
  if (!descr) throw invalidInput(name, 'expected a typed array of numbers. Convert it with Float64Array.from.');
  return descr;
}
