import { strToU8, Zip, ZipPassThrough } from 'fflate';
import { invalidInput, VcycleError } from '../errors.ts';
import { isRecord, pathOf } from '../problem/wording.ts';
import type { NumericArray } from '../problem/types.ts';
import { totalLength } from './bytes.ts';
import { npyParts } from './npy.ts';

/** A zip file keeps its offsets in 32 bits and its count in 16. The largest value of each is reserved. */
const MAX_ARCHIVE_BYTES = 2 ** 32 - 2;
const MAX_ENTRIES = 2 ** 16 - 2;
/** An entry's local header, data descriptor and directory record, without the two copies of its name. */
const ENTRY_OVERHEAD = 30 + 16 + 46;
const END_RECORD = 22;

/**
 * Writes named arrays as a NumPy .npz archive, uncompressed like that of `numpy.savez`.
 *
 * @returns The file's parts, in order. They share the memory of the arrays.
 * @throws A `VcycleError` with the code `unsupported` if the archive would reach 4 GiB.
 */
export function writeNpz(arrays: Record<string, { shape: readonly number[]; data: NumericArray }>): Uint8Array[] {
  if (!isRecord(arrays)) throw invalidInput('arrays', 'expected arrays by name, such as { u: { shape, data } }.');
  const entries = Object.entries(arrays).map(([key, array]) => {
    const name = pathOf('arrays', key);
    if (!/^[^/\\\p{Cc}]{1,250}$/u.test(key)) {
      throw invalidInput(name, 'use a name of 1 to 250 characters, without slashes or control characters.');
    }
    return { fileName: `${key}.npy`, parts: npyParts(array?.data, array?.shape, `${name}.`) };
  });
  checkFits(entries.map(({ fileName, parts }) => ENTRY_OVERHEAD + 2 * strToU8(fileName).length + totalLength(parts)));

  const archive: Uint8Array[] = [];
  const zip = new Zip((error, part) => {
    if (error) throw error;
    archive.push(part);
  });
  for (const { fileName, parts } of entries) {
    const entry = new ZipPassThrough(fileName);
    // A fixed date makes equal arrays give equal files.
    entry.mtime = new Date(2000, 0, 1);
    zip.add(entry);
    parts.forEach((part, index) => entry.push(part, index === parts.length - 1));
  }
  zip.end();
  return archive;
}

function checkFits(entrySizes: readonly number[]): void {
  const bytes = entrySizes.reduce((sum, size) => sum + size, END_RECORD);
  if (bytes <= MAX_ARCHIVE_BYTES && entrySizes.length <= MAX_ENTRIES) return;
  const need = `these are ${entrySizes.length} arrays in ${bytes} bytes`;
  const message = `a .npz file holds at most ${MAX_ENTRIES} arrays and 4 GiB, and ${need}. Write .npy or .vti instead.`;
  throw new VcycleError('unsupported', message, { field: 'arrays' });
}
