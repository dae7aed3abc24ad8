/** From the bytes of a problem file to a problem that the library takes. */
import { invalidInput, VcycleError } from '../errors.ts';
import { fieldsIn } from '../problem/check-field.ts';
import { checkKeys } from '../problem/check-values.ts';
import { checkProblem } from '../problem/check.ts';
import type { CheckedProblem, Grid } from '../problem/checked.ts';
import { cells as cellsFormat, headKeys } from '../problem/format/box.ts';
import { problem as scalarFormat } from '../problem/format/features.ts';
import { equation, saddleFormats } from '../problem/format/saddle.ts';
import { choiceOf, parse, record, type Parts } from '../problem/format/schema.ts';
import { axisNames } from '../problem/grid.ts';
import { checkSaddleProblem, namesEquation } from '../problem/saddle/check.ts';
import type { CheckedSaddle } from '../problem/saddle/checked.ts';
import type { SaddleProblem } from '../problem/saddle/types.ts';
import type { Problem } from '../problem/types.ts';
import { counted, describe, isRecord, typeName } from '../problem/wording.ts';
import { checkShape, type ExpectedShape } from './array-shape.ts';
import { parseJson } from './json.ts';
import { readNpy, type ShapedArray } from './npy.ts';
import { normalise, type FileField } from './problem-document.ts';
import { readStl } from './stl.ts';
import { decodeText } from './text.ts';

export const MAX_PROBLEM_BYTES = 2 ** 20;

const FILE = 'problem file';

type ReadFile = (path: string) => Promise<Uint8Array>;

/** How `parseProblem` finds files, and what it overrides. */
export interface ParseProblemOptions {
  /** Gives the bytes of a file that the problem names, by its path as written there. */
  readFile?: ReadFile;
  /** Takes the place of `grid.cells`, and must have as many entries. */
  cells?: readonly number[];
}

function isBytes(value: unknown): value is Uint8Array {
  return typeName(value) === 'Uint8Array';
}

function readDocument(content: unknown): Record<string, unknown> {
  if (typeof content !== 'string' && !isBytes(content)) {
    throw invalidInput(FILE, `expected its content as a Uint8Array or a string, got ${describe(content)}.`);
  }
  if (content.length > MAX_PROBLEM_BYTES) {
    const cure = 'Give the JSON file, and keep arrays in .npy files that it names with { "file": … }.';
    throw invalidInput(FILE, `has ${content.length} bytes, and the limit is ${MAX_PROBLEM_BYTES}. ${cure}`);
  }
  const json = parseJson(FILE, decodeText(FILE, content));
  if (isRecord(json)) return json;
  throw invalidInput(FILE, `expected an object, such as { "grid": { "cells": [64, 64] } }, got ${describe(json)}.`);
}

export function checkAnyProblem(problem: object): CheckedProblem | CheckedSaddle {
  return namesEquation(problem) ? checkSaddleProblem(problem) : checkProblem(problem);
}

/** The format that a file follows. `equation` gets its usual spelling, since callers compare it. */
function formatOf(json: Record<string, unknown>): Parts {
  if (json.equation === undefined) return scalarFormat;
  const name = choiceOf(json.equation, equation.choices);
  if (name) json.equation = name;
  // An unknown equation has no keys to read but the shared ones. The checker then refuses its name.
  return name ? saddleFormats[name] : record(headKeys);
}

function replaceCells(json: Record<string, unknown>, input: unknown): void {
  const { dimension } = checkAnyProblem(json).grid;
  const cells = parse(cellsFormat, 'cells', input);
  if (cells.length !== dimension) {
    const found = counted(cells.length, 'count');
    throw invalidInput('cells', `has ${found}, but the problem's grid is ${dimension}D. Give one for each axis.`);
  }
  json.grid = { ...(json.grid as object), cells };
}

function shapeOf(grid: Grid, owner: string, withoutAxis?: number): ExpectedShape {
  const axes = [2, 1, 0].filter((axis) => axis < grid.dimension && axis !== withoutAxis);
  return { lengths: axes.map((axis) => grid.cells[axis]), labels: axes.map((axis) => `n${axisNames[axis]}`), owner };
}

/** One shape for a cell field, and one for each side that boundary data apply to. */
function expectedShapes({ grid, walls }: CheckedProblem | CheckedSaddle, name: string): ExpectedShape[] {
  if (!name.startsWith('boundary.')) return [shapeOf(grid, 'the grid')];
  return walls
    .filter((wall) => fieldsIn(wall).some((field) => field.name === name))
    .map(({ side, axis }) => shapeOf(grid, side, axis));
}

/** macOS often stores an accent apart from its letter. Elsewhere that is another name, although it looks the same. */
async function readAnySpelling(path: string, readFile: ReadFile): Promise<Uint8Array> {
  const failures: unknown[] = [];
  for (const spelling of new Set([path, path.normalize('NFC'), path.normalize('NFD')])) {
    try {
      return await readFile(spelling);
    } catch (failure) {
      failures.push(failure);
    }
  }
  throw failures[0];
}

async function readBytes({ name, path }: FileField, readFile?: ReadFile): Promise<Uint8Array> {
  if (!readFile) throw invalidInput(name, `names the file "${path}". Pass parseProblem a readFile option to read it.`);
  let bytes: unknown;
  try {
    bytes = await readAnySpelling(path, readFile);
  } catch (cause) {
    const reason = cause instanceof Error ? cause.message : describe(cause);
    const message = `cannot read "${path}" (${reason}). Check the path, which is relative to the problem file.`;
    throw new VcycleError(cause instanceof VcycleError ? cause.code : 'invalid-input', message, { field: name, cause });
  }
  if (isBytes(bytes)) return bytes;
  throw invalidInput(name, `readFile gave ${describe(bytes)} for "${path}". Return the file's bytes as a Uint8Array.`);
}

/** A level set's file is a mesh unless its name or its first bytes say that it is NumPy's. */
function holdsMesh({ path, placement }: FileField, bytes: Uint8Array): boolean {
  return (
    placement !== undefined && !/\.np[yz]$/i.test(path) && String.fromCharCode(...bytes.subarray(0, 6)) !== '\x93NUMPY'
  );
}

function decodeFile<Content>(
  read: (bytes: Uint8Array, name: string) => Content,
  file: FileField,
  bytes: Uint8Array,
): Content {
  try {
    return read(bytes, file.path);
  } catch (cause) {
    if (!(cause instanceof VcycleError)) throw cause;
    throw new VcycleError(cause.code, cause.message, { field: file.name, cause });
  }
}

/** A component of the velocity may have one more entry along its own axis, for the faces normal to it. */
function isFaceVelocity(name: string, shape: readonly number[], { cells, dimension }: Grid): boolean {
  const faces = cells.slice(0, dimension).map((count, axis) => count + Number(name === `velocity[${axis}]`));
  return name.startsWith('velocity[') && String(shape) === String(faces.reverse());
}

function checkArray(
  { name, path, placement = {} }: FileField,
  { shape }: ShapedArray,
  outline: CheckedProblem | CheckedSaddle,
): void {
  const [key] = Object.keys(placement);
  if (key)
    throw invalidInput(`${name}.${key}`, `places a mesh, but "${path}" is an array on the grid. Remove this key.`);
  if (!isFaceVelocity(name, shape, outline.grid))
    for (const expected of expectedShapes(outline, name)) checkShape(name, path, shape, expected);
}

/**
 * Reads and checks a problem file, and the arrays and meshes that it names. An array named twice is read once.
 * A file with an `equation` gives a problem for `vcycle/saddle`: name that type as `Parsed`.
 */
export async function parseProblem<Parsed extends Problem | SaddleProblem = Problem>(
  bytes: Uint8Array | string,
  options: ParseProblemOptions = {},
): Promise<Parsed> {
  checkKeys('options', options, ['readFile', 'cells']);
  const json = readDocument(bytes);
  const files = normalise(formatOf(json), json);
  if (options.cells !== undefined) replaceCells(json, options.cells);
  const outline = checkAnyProblem(json);

  const arrays = new Map<string, ShapedArray>();
  for (const file of files) {
    let array = arrays.get(file.path);
    if (!array) {
      const content = await readBytes(file, options.readFile);
      if (holdsMesh(file, content)) {
        file.holder[file.key] = { ...decodeFile(readStl, file, content), ...file.placement };
        continue;
      }
      arrays.set(file.path, (array = decodeFile(readNpy, file, content)));
    }
    checkArray(file, array, outline);
    file.holder[file.key] = array.data;
  }
  delete json.$schema;
  return json as unknown as Parsed;
}
