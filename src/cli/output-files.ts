/** Checks where the outputs go, and puts them there all together or not at all. */
import { randomBytes } from 'node:crypto';
import { accessSync, constants, realpathSync, renameSync, statSync } from 'node:fs';
import { open, rm, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { invalidInput, type VcycleError } from '../errors.ts';
import { systemCause } from './failure.ts';

export interface Destination {
  /** The option that named it. */
  flag: string;
  /** As the user gave it. */
  path: string;
  /** With links resolved, so that writing replaces the target and not the link. */
  target: string;
  /** The permissions of the file that is there now. */
  mode?: number;
}

export function checkDestinations(paths: readonly string[], inputs: readonly string[], flag = '--out'): Destination[] {
  const destinations = paths.map((path) => checkDestination(flag, path, inputs));
  const targets = new Set<string>();
  const repeated = destinations.find(({ target }) => targets.size === targets.add(target).size);
  if (repeated) throw invalidInput(flag, `"${repeated.path}" is named twice. Give each file once.`);
  return destinations;
}

function checkDestination(flag: string, path: string, inputs: readonly string[]): Destination {
  const attempt = <Result>(what: string, action: () => Result): Result => {
    try {
      return action();
    } catch (error) {
      throw invalidInput(flag, `cannot write ${what}: ${systemCause(error)}. Choose another path.`);
    }
  };
  const existing = attempt(`"${path}"`, () => statSync(path, { bigint: true, throwIfNoEntry: false }));
  if (existing && !existing.isFile()) {
    const kind = existing.isDirectory() ? 'a folder' : 'not a regular file';
    throw invalidInput(flag, `"${path}" is ${kind}. Give the name of a file.`);
  }
  if (existing) {
    const others = inputs.map((input) => statSync(input, { bigint: true, throwIfNoEntry: false }));
    if (others.some((input) => input?.ino === existing.ino && input.dev === existing.dev)) {
      throw invalidInput(flag, `"${path}" is one of the problem's inputs. Choose another name.`);
    }
    attempt(`"${path}"`, () => accessSync(path, constants.W_OK));
  }
  const target = attempt(`into the folder "${dirname(path)}"`, () => {
    const resolved = existing ? realpathSync(path) : join(realpathSync(dirname(path)), basename(path));
    accessSync(dirname(resolved), constants.W_OK | constants.X_OK);
    return resolved;
  });
  return { flag, path, target, mode: existing && Number(existing.mode) & 0o777 };
}

/** Writes each file under a temporary name beside its destination, and renames them when all are complete. */
export async function writeTogether(
  destinations: readonly Destination[],
  contentOf: (path: string) => readonly Uint8Array[] | Promise<readonly Uint8Array[]>,
  signal: AbortSignal,
): Promise<void> {
  const files = destinations.map((destination) => ({
    ...destination,
    temporary: join(dirname(destination.target), `.vcycle-${randomBytes(6).toString('hex')}.tmp`),
  }));
  try {
    for (const { flag, path, temporary, mode } of files) {
      await writeDurably(temporary, await contentOf(path), mode, signal).catch((error: unknown) => {
        throw cannotWrite(flag, path, error);
      });
    }
    signal.throwIfAborted();
    // Synchronous, so that no Ctrl-C comes between two renames.
    for (const { flag, path, temporary, target } of files) {
      try {
        renameSync(temporary, target);
      } catch (error) {
        throw cannotWrite(flag, path, error);
      }
    }
  } finally {
    await Promise.allSettled(files.map(({ temporary }) => rm(temporary, { force: true })));
  }
}

async function writeDurably(
  path: string,
  parts: readonly Uint8Array[],
  mode: number | undefined,
  signal: AbortSignal,
): Promise<void> {
  const file = await open(path, 'wx', mode);
  try {
    await writeFile(file, parts, { signal });
    await file.sync();
  } finally {
    await file.close();
  }
}

function cannotWrite(flag: string, path: string, error: unknown): VcycleError {
  return invalidInput(flag, `cannot write "${path}": ${systemCause(error)}. Put that right, or choose another path.`);
}
