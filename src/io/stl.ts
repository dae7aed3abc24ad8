import { invalidInput } from '../errors.ts';
import type { Mesh } from '../problem/types.ts';
import { counted } from '../problem/wording.ts';
import { checkBytes } from './bytes.ts';
import { EXPORT_AGAIN, readStlText, startsAsStlText } from './stl-text.ts';

/** In bytes: an 80-byte title and a count, then for each triangle a normal, three corners and a spare word. */
const HEADER = 84;
const RECORD = 50;
const NORMAL = 12;

/** More than any real file has. Four characters of text, read as the count, give over 150 million. */
const MOST_TRIANGLES = 1e8;

function declaredCount(file: Uint8Array): number | undefined {
  return file.length < HEADER ? undefined : new DataView(file.buffer, file.byteOffset).getUint32(HEADER - 4, true);
}

function binaryCount(file: Uint8Array, name: string): number {
  const declared = declaredCount(file);
  const room = (file.length - HEADER) / RECORD;
  if (declared === undefined || declared > Math.max(room, MOST_TRIANGLES)) {
    const fault = declared === undefined ? `has only ${counted(file.length, 'byte')}, so it is truncated or` : 'is';
    throw invalidInput(name, `the file ${fault} not an STL mesh. Export the shape as STL, uncompressed.`);
  }
  // A program that writes to a stream cannot go back to fill in the count.
  if (declared === 0 && Number.isInteger(room)) return room;
  const sizes = `its header gives ${counted(declared, 'triangle')}, and it has room for ${Math.floor(room)}`;
  if (declared > room) throw invalidInput(name, `the file is truncated: ${sizes}. ${EXPORT_AGAIN}`);
  const rest = file.subarray(HEADER + RECORD * declared);
  if (rest.length < RECORD || rest.every((byte) => byte === 0)) return declared;
  throw invalidInput(name, `the file is damaged, or is not an STL mesh: ${sizes}. ${EXPORT_AGAIN}`);
}

function readBinary(file: Uint8Array, name: string): Float32Array {
  const view = new DataView(file.buffer, file.byteOffset, file.length);
  return new Float32Array(9 * binaryCount(file, name)).map((_, index) => {
    const triangle = Math.floor(index / 9);
    const coordinate = view.getFloat32(HEADER + RECORD * triangle + NORMAL + 4 * (index % 9), true);
    if (Number.isFinite(coordinate)) return coordinate;
    throw invalidInput(name, `triangle ${triangle} has the coordinate ${coordinate}. ${EXPORT_AGAIN}`);
  });
}

/**
 * Reads a binary or text STL file, all its solids as one mesh. The result may be given as a `levelSet`, with or without
 * placement: `{ ...readStl(bytes, 'part.stl'), scale: 0.001 }`.
 *
 * @param name What to call the file in error messages.
 * @throws A `VcycleError` with the code `invalid-input` and `name` as its field.
 */
export function readStl(bytes: Uint8Array, name: string): Mesh {
  const file = checkBytes(name, bytes);
  if (file.length === 0) throw invalidInput(name, `the file is empty. ${EXPORT_AGAIN}`);
  // Many binary files have a title that starts with "solid", so the length decides first.
  const isText = declaredCount(file) !== (file.length - HEADER) / RECORD && startsAsStlText(file);
  const triangles = isText ? readStlText(file, name) : readBinary(file, name);
  if (triangles.length > 0) return { triangles };
  throw invalidInput(name, 'the mesh is empty: it has no triangles. Select the solid, and export it again.');
}
