/** Messages as a byte stream. A frame is the length of its JSON header, the header, then the bytes of each array. */
import { VcycleError } from '../../src/errors.ts';
import { pack, type Packed, unpack } from './values.ts';

const arrayTypes = {
  Float64Array,
  Float32Array,
  BigInt64Array,
  BigUint64Array,
  Int32Array,
  Uint32Array,
  Int16Array,
  Uint16Array,
  Int8Array,
  Uint8Array,
  Uint8ClampedArray,
};
type ArrayType = keyof typeof arrayTypes;

interface Header {
  message: Packed;
  arrays: { type: ArrayType; bytes: number }[];
}

/** The most that either end copies or queues at a time. */
export const CHUNK_BYTES = 16 * 2 ** 20;

/** The frame's bytes, in chunks. Those of arrays are views: the arrays must not change until they are sent. */
export function writeFrame(message: { kind: string }): Uint8Array[] {
  const arrays: ArrayBufferView[] = [];
  const header: Header = {
    message: pack(message, arrays, message.kind),
    arrays: arrays.map((array) => ({ type: Reflect.get(array, Symbol.toStringTag), bytes: array.byteLength })),
  };
  const json = new TextEncoder().encode(JSON.stringify(header));
  return [Uint32Array.of(json.length), json, ...arrays].flatMap(chunksOf);
}

/** Returns a function to feed the stream to, cut anywhere. Array bytes are copied once, into their final place. */
export function frameReader<Message>(onMessage: (message: Message) => void): (bytes: Uint8Array) => void {
  const targets = targetsToFill(onMessage);
  let unfilled = targets.next().value;
  return (bytes) => {
    while (bytes.length > 0) {
      const count = Math.min(bytes.length, unfilled.length);
      unfilled.set(bytes.subarray(0, count));
      unfilled = unfilled.subarray(count);
      bytes = bytes.subarray(count);
      while (unfilled.length === 0) unfilled = targets.next().value;
    }
  };
}

function* targetsToFill<Message>(onMessage: (message: Message) => void): Generator<Uint8Array, never> {
  for (;;) {
    const length = new Uint32Array(1);
    yield bytesOf(length);
    const json = new Uint8Array(length[0]);
    yield json;
    const header = JSON.parse(new TextDecoder().decode(json)) as Header;
    const arrays = header.arrays.map(({ type, bytes }) => allocate(type, bytes));
    yield* arrays.map(bytesOf);
    onMessage(unpack(header.message, arrays) as Message);
  }
}

function allocate(type: ArrayType, bytes: number): ArrayBufferView {
  try {
    return new arrayTypes[type](bytes / arrayTypes[type].BYTES_PER_ELEMENT);
  } catch (cause) {
    if (!(cause instanceof RangeError)) throw cause;
    throw new VcycleError('out-of-memory', `No room for an array of ${bytes} bytes. Use fewer cells.`, { cause });
  }
}

function bytesOf(view: ArrayBufferView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}

function chunksOf(view: ArrayBufferView): Uint8Array[] {
  const bytes = bytesOf(view);
  const length = Math.ceil(bytes.length / CHUNK_BYTES);
  return Array.from({ length }, (_, index) => bytes.subarray(index * CHUNK_BYTES, (index + 1) * CHUNK_BYTES));
}
