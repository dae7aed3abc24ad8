/** A .vthb file, which needs a folder beside it for its patches. */
import { mkdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { invalidInput } from '../errors.ts';
import { writeVthb } from '../io/index.ts';
import type { PatchValues } from '../io/patches.ts';
import { systemCause } from './failure.ts';

export const PATCHES_EXTENSION = '.vthb';

export function holdsPatches(path: string): boolean {
  return path.toLowerCase().endsWith(PATCHES_EXTENSION);
}

function nameOf(path: string): string {
  return basename(path).slice(0, -PATCHES_EXTENSION.length);
}

export function checkPatchOutputs(paths: readonly string[], dimension: number, isScalar: boolean): void {
  const path = paths.find(holdsPatches);
  if (path === undefined || (isScalar && dimension > 1)) return;
  throw invalidInput('--out', `"${path}" holds the patches of a scalar problem in 2D or 3D. Write a .vti file.`);
}

export function encodeIndex(path: string, patches: readonly PatchValues[]): Uint8Array[] {
  return [...writeVthb(patches, nameOf(path)).values()].at(-1)!;
}

/** The files that the indexes among `paths` name, by path. It makes their folders. */
export function patchFiles(paths: readonly string[], patches: readonly PatchValues[]): Map<string, Uint8Array[]> {
  const files = paths.filter(holdsPatches).flatMap((path) => {
    const images = [...writeVthb(patches, nameOf(path))].slice(0, -1);
    const folder = join(dirname(path), nameOf(path));
    try {
      mkdirSync(folder, { recursive: true });
    } catch (error) {
      throw invalidInput('--out', `cannot make the folder "${folder}": ${systemCause(error)}. Choose another name.`);
    }
    return images.map(([name, parts]) => [join(dirname(path), name), parts] as const);
  });
  return new Map(files);
}
