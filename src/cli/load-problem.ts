/** Reads a problem file, and the arrays that it names, from disk. */
import { createReadStream } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { invalidInput, VcycleError } from '../errors.ts';
import { checkAnyProblem, MAX_PROBLEM_BYTES, parseProblem } from '../io/problem-file.ts';
import type { CheckedProblem } from '../problem/checked.ts';
import type { CheckedSaddle } from '../problem/saddle/checked.ts';
import type { SaddleProblem } from '../problem/saddle/types.ts';
import type { Problem } from '../problem/types.ts';
import { systemCause } from './failure.ts';

export interface LoadedProblem {
  problem: Problem | SaddleProblem;
  checked: CheckedProblem | CheckedSaddle;
  /** Every file that was read. */
  inputs: string[];
}

const READ_BYTES = 64 * 2 ** 20;

export async function loadProblem(
  path: string,
  { cells, tolerance }: { cells?: number[]; tolerance?: number },
): Promise<LoadedProblem> {
  const inputs = [path];
  const readFile = (name: string) => {
    const file = resolve(dirname(path), name);
    inputs.push(file);
    return readArrayFile(file);
  };
  const problem = await parseProblem<Problem | SaddleProblem>(await readProblemFile(path), { readFile, cells });
  if (tolerance !== undefined) problem.solver = { ...problem.solver, tolerance };
  return { problem, checked: checkAnyProblem(problem), inputs };
}

/** It may be a pipe, whose length shows only by reading it. */
async function readProblemFile(path: string): Promise<Uint8Array> {
  const bytes = await buffer(createReadStream(path, { end: MAX_PROBLEM_BYTES })).catch((error: unknown) => {
    throw invalidInput('problem file', `cannot read "${path}": ${systemCause(error)}. Give the path of a JSON file.`);
  });
  if (bytes.length <= MAX_PROBLEM_BYTES) return bytes;
  const cure = 'Give the JSON file, and keep arrays in .npy files that it names with { "file": … }.';
  throw invalidInput('problem file', `"${path}" is over the limit of ${MAX_PROBLEM_BYTES} bytes. ${cure}`);
}

/** Node's own `readFile` stops at 2 GiB. */
async function readArrayFile(path: string): Promise<Uint8Array> {
  try {
    const stats = await stat(path);
    if (!stats.isFile()) throw new Error(stats.isDirectory() ? 'it is a folder' : 'it is not a regular file');
    const bytes = new Uint8Array(stats.size);
    const file = await open(path);
    try {
      let filled = 0;
      while (filled < bytes.length) {
        const { bytesRead } = await file.read(bytes.subarray(filled, filled + READ_BYTES));
        if (bytesRead === 0) break;
        filled += bytesRead;
      }
      return bytes.subarray(0, filled);
    } finally {
      await file.close();
    }
  } catch (cause) {
    if (cause instanceof RangeError) throw new VcycleError('out-of-memory', 'it does not fit in memory', { cause });
    throw new VcycleError('invalid-input', systemCause(cause), { cause });
  }
}
