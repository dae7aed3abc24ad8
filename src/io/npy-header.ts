/** The header of a .npy file: a signature, a version, a length, and a Python dictionary as text. */
import { invalidInput } from '../errors.ts';

export interface NpyHeader {
  /** NumPy's type string, such as `<f8`. */
  readonly descr: string;
  readonly fortranOrder: boolean;
  readonly shape: number[];
  readonly dataOffset: number;
}

const SIGNATURE = '\x93NUMPY';
const DATA_ALIGNMENT = 64;
const MAX_HEADER_BYTES = 2 ** 20;
const MAX_AXES = 64;

export const SAVE_AGAIN = 'Copy it again in binary mode, or write it again with numpy.save.';

/** What people most often pass in place of a .npy file, by its first bytes. */
const OTHER_FORMATS = [
  ['PK', 'is a zip or .npz archive, not a .npy file. Take one array out: numpy.save(path, numpy.load(archive)[key]).'],
  ['\x1f\x8b', 'is compressed with gzip. Unpack it first.'],
  ['version https://git-lfs', 'is a Git LFS pointer. Fetch the array with git lfs pull.'],
] as const;

export function readNpyHeader(bytes: Uint8Array, name: string): NpyHeader {
  checkSignature(bytes, name);
  const truncated = `the file is truncated: it ends inside its header, after ${bytes.length} bytes. ${SAVE_AGAIN}`;
  if (bytes.length < 12) throw invalidInput(name, truncated);

  const version = bytes[6];
  if (version < 1 || version > 3) {
    throw invalidInput(name, `the file has .npy version ${version}.${bytes[7]}, and 1 to 3 are read. ${SAVE_AGAIN}`);
  }
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const textOffset = version === 1 ? 10 : 12;
  const dataOffset = textOffset + (version === 1 ? view.getUint16(8, true) : view.getUint32(8, true));
  if (dataOffset > bytes.length) throw invalidInput(name, truncated);
  if (dataOffset > MAX_HEADER_BYTES) {
    throw invalidInput(name, `the .npy header has ${dataOffset} bytes, over the limit of 1 MiB. ${SAVE_AGAIN}`);
  }
  return { ...parseDictionary(new TextDecoder().decode(bytes.subarray(textOffset, dataOffset)), name), dataOffset };
}

function checkSignature(bytes: Uint8Array, name: string): void {
  if (bytes.length === 0) throw invalidInput(name, 'the file is empty. Write the array with numpy.save.');
  const start = String.fromCharCode(...bytes.subarray(0, 32));
  if (SIGNATURE.startsWith(start.slice(0, SIGNATURE.length))) return;
  const known = OTHER_FORMATS.find(([prefix]) => start.startsWith(prefix));
  const fallback = 'is not in .npy format. Write the array with numpy.save, not with tofile, savetxt or pickle.';
  throw invalidInput(name, `the file ${known?.[1] ?? fallback}`);
}

function parseDictionary(text: string, name: string): Omit<NpyHeader, 'dataOffset'> {
  if (/['"]descr['"]\s*:\s*\[/.test(text)) {
    throw invalidInput(name, "the file holds a structured array. Save one field of it: numpy.save(path, a['field']).");
  }
  const descr = /['"]descr['"]\s*:\s*['"]([^'"]{1,32})['"]/.exec(text)?.[1];
  const order = /['"]fortran_order['"]\s*:\s*(True|False)/.exec(text)?.[1];
  const shape = parseShape(/['"]shape['"]\s*:\s*\(([^()]*)\)/.exec(text)?.[1]);
  if (!descr || !order || !shape) throw invalidInput(name, `the .npy header is damaged. ${SAVE_AGAIN}`);
  return { descr, fortranOrder: order === 'True', shape };
}

function parseShape(tuple: string | undefined): number[] | undefined {
  if (tuple === undefined) return undefined;
  const entries = tuple.split(',').map((entry) => entry.trim());
  if (entries.at(-1) === '') entries.pop();
  // Python 2 wrote long integers with a trailing L.
  const valid = entries.length <= MAX_AXES && entries.every((entry) => /^\d{1,15}L?$/.test(entry));
  return valid ? entries.map((entry) => parseInt(entry, 10)) : undefined;
}

/** A shape as Python prints it. */
export function formatShape(shape: readonly (number | string)[]): string {
  return shape.length === 1 ? `(${shape[0]},)` : `(${shape.join(', ')})`;
}

/** A version 1 header for an array in C order. */
export function writeNpyHeader(descr: string, shape: readonly number[]): Uint8Array {
  const dictionary = `{'descr': '${descr}', 'fortran_order': False, 'shape': ${formatShape(shape)}, }`;
  const textLength = Math.ceil((10 + dictionary.length + 1) / DATA_ALIGNMENT) * DATA_ALIGNMENT - 10;
  const versionAndLength = String.fromCharCode(1, 0, textLength & 0xff, textLength >> 8);
  const header = `${SIGNATURE}${versionAndLength}${dictionary.padEnd(textLength - 1)}\n`;
  return Uint8Array.from(header, (character) => character.charCodeAt(0));
}
