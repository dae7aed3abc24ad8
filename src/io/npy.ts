import { invalidInput } from '../errors.ts';
import type { NumericArray } from '../problem/types.ts';
import { bytesOf, checkBytes } from './bytes.ts';
import { formatShape, readNpyHeader, SAVE_AGAIN, writeNpyHeader } from './npy-header.ts';
import { descrOf, type ElementType, elementType } from './npy-types.ts';

/** Values in C order: the last axis of `shape` is the fastest, so a field has the shape `[nz, ny, nx]`. */
export interface ShapedArray {
  shape: number[];
  data: NumericArray;
}

/**
 * Reads a NumPy .npy file of any float, integer or bool type, in either byte order and either axis order.
 *
 * The type is kept where JavaScript has it. Bools become a `Uint8Array`, half floats a `Float32Array`, and 64-bit
 * integers and long doubles a `Float64Array`. The result shares the memory of `bytes` unless it had to be converted.
 *
 * @param name What to call the file in error messages.
 * @throws A `VcycleError` with the code `invalid-input` and `name` as its field.
 */
export function readNpy(bytes: Uint8Array, name: string): ShapedArray {
  const file = checkBytes(name, bytes);
  const { descr, fortranOrder, shape, dataOffset } = readNpyHeader(file, name);
  const type = elementType(descr, name);
  const body = file.subarray(dataOffset);
  const needed = elementCount(shape) * type.size;
  if (body.length !== needed) {
    const fault = body.length < needed ? 'is truncated' : 'is damaged, or holds more than one array';
    const sizes = `shape ${formatShape(shape)} of '${descr}' takes ${needed} bytes, and there are ${body.length}`;
    throw invalidInput(name, `the file ${fault}: ${sizes}. ${SAVE_AGAIN}`);
  }
  const data = type.decode(alignedLittleEndian(body, type), name);
  return { shape, data: fortranOrder ? toCOrder(data, shape) : data };
}

/**
 * Writes an array in C order as a NumPy .npy file.
 *
 * @param shape Slowest axis first: `[nz, ny, nx]` for a field.
 * @returns The file's parts, in order. The last shares the memory of `data`.
 */
export function writeNpy(data: NumericArray, shape: readonly number[]): Uint8Array[] {
  return npyParts(data, shape, '');
}

/** `path` goes before `data` and `shape` in messages. */
export function npyParts(data: NumericArray, shape: readonly number[], path: string): Uint8Array[] {
  const descr = descrOf(data, `${path}data`);
  if (!Array.isArray(shape) || shape.length > 32 || !shape.every((size) => Number.isSafeInteger(size) && size >= 0)) {
    throw invalidInput(`${path}shape`, 'expected a list of at most 32 whole numbers, such as [nz, ny, nx].');
  }
  if (elementCount(shape) !== data.length) {
    const sizes = `${formatShape(shape)} holds ${elementCount(shape)} values, and the data have ${data.length}`;
    throw invalidInput(`${path}shape`, `${sizes}. Give the shape of the data.`);
  }
  return [writeNpyHeader(descr, shape), bytesOf(data)];
}

function elementCount(shape: readonly number[]): number {
  return shape.includes(0) ? 0 : shape.reduce((count, size) => count * size, 1);
}

function alignedLittleEndian(bytes: Uint8Array, { size, bigEndian }: ElementType): Uint8Array {
  if (!bigEndian || size === 1) return bytes.byteOffset % Math.min(size, 8) === 0 ? bytes : bytes.slice();
  const swapped = new Uint8Array(bytes.length);
  for (let start = 0; start < bytes.length; start += size) {
    for (let i = 0; i < size; i++) swapped[start + i] = bytes[start + size - 1 - i];
  }
  return swapped;
}

function toCOrder(data: NumericArray, shape: readonly number[]): NumericArray {
  const sizes = shape.filter((size) => size !== 1);
  if (sizes.length < 2 || data.length === 0) return data;
  const reordered = data.slice();
  let written = 0;
  const gather = (axis: number, start: number, stride: number): void => {
    const size = sizes[axis];
    if (axis === sizes.length - 1) for (let i = 0; i < size; i++) reordered[written++] = data[start + i * stride];
    else for (let i = 0; i < size; i++) gather(axis + 1, start + i * stride, stride * size);
  };
  gather(0, 0, 1);
  return reordered;
}
