import { invalidInput } from '../errors.ts';

/** The memory of a typed array, not a copy. */
export function bytesOf(data: ArrayBufferView): Uint8Array {
  return new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
}

export function checkBytes(name: string, input: unknown): Uint8Array {
  if (ArrayBuffer.isView(input)) return bytesOf(input);
  throw invalidInput(name, "expected the file's bytes as a Uint8Array. Wrap a buffer in new Uint8Array(buffer).");
}

export function totalLength(parts: readonly Uint8Array[]): number {
  return parts.reduce((sum, part) => sum + part.length, 0);
}
