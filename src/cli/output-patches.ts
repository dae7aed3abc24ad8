/** A .vthb file, which needs a folder beside it for its patches. */
import { existsSync, mkdirSync, statSync } from 'node:fs';
import { rmdir } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { invalidInput } from '../errors.ts';
import type { PatchValues } from '../io/patches.ts';
import { writeVthb } from '../io/vthb.ts';
import { systemCause } from './failure.ts';

export const PATCHES_EXTENSION = '.vthb';

export function holdsPatches(path: string): boolean {
  return path.toLowerCase().endsWith(PATCHES_EXTENSION);
}

function nameOf(path: string): string {
  return basename(path).slice(0, -PATCHES_EXTENSION.length);
}

function folderOf(path: string): string {
  return join(dirname(path), nameOf(path));
}

export function checkPatchOutputs(paths: readonly string[], dimension: number, isScalar: boolean): void {
  for (const path of paths.filter(holdsPatches)) {
    if (!isScalar || dimension === 1) {
      throw invalidInput('--out', `"${path}" holds the patches of a scalar problem in 2D or 3D. Write a .vti file.`);
    }
    const folder = folderOf(path);
    if (/^\.{0,2}$/.test(nameOf(path)) || (existsSync(folder) && !statSync(folder).isDirectory())) {
      throw invalidInput('--out', `"${path}" cannot have a folder "${nameOf(path)}" beside it. Choose another name.`);
    }
  }
}

export function encodeIndex(path: string, patches: readonly PatchValues[]): Uint8Array[] {
  return [...writeVthb(patches, nameOf(path)).values()].at(-1)!;
}

/** Has `write` save the files that the indexes among `paths` name. If it fails, the folders made for them are removed. */
export async function withPatchFiles(
  paths: readonly string[],
  patches: readonly PatchValues[],
  write: (files: Map<string, Uint8Array[]>) => Promise<void>,
): Promise<void> {
  const indexes = paths.filter(holdsPatches);
  const files = indexes.flatMap((path) =>
    [...writeVthb(patches, nameOf(path))]
      .slice(0, -1)
      .map(([name, parts]) => [join(dirname(path), name), parts] as const),
  );
  const made: string[] = [];
  try {
    for (const folder of indexes.map(folderOf)) if (makeFolder(folder)) made.push(folder);
    await write(new Map(files));
  } catch (error) {
    await Promise.allSettled(made.map((folder) => rmdir(folder)));
    throw error;
  }
}

/** Returns whether it is new. */
function makeFolder(folder: string): boolean {
  try {
    return mkdirSync(folder, { recursive: true }) !== undefined;
  } catch (error) {
    throw invalidInput('--out', `cannot make the folder "${folder}": ${systemCause(error)}. Choose another name.`);
  }
}
