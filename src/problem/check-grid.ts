import { invalidInput } from '../errors.ts';
import { checkCount, checkFinite, checkKeys } from './check-values.ts';
import type { Grid } from './checked.ts';
import { axisNames, perAxis } from './grid.ts';
import { keysOf } from './vocabulary.ts';
import { counted, describe } from './wording.ts';

/** Sets no upper limit: how many cells fit depends on the device. */
export function checkCells(name: string, input: unknown): number[] {
  if (!Array.isArray(input) || input.length < 1 || input.length > 3) {
    throw invalidInput(name, `expected a list of 1, 2 or 3 cell counts, such as [64, 64], got ${describe(input)}.`);
  }
  return Array.from(input, (count, axis) => checkCount(`${name}[${axis}]`, count));
}

function checkCorner(name: string, input: unknown, dimension: number, fallback: number): number[] {
  if (input === undefined) return new Array<number>(dimension).fill(fallback);
  if (!Array.isArray(input) || input.length !== dimension) {
    const expected = `a list of ${counted(dimension, 'coordinate')}, one for each entry of grid.cells`;
    throw invalidInput(name, `expected ${expected}, got ${describe(input)}.`);
  }
  return Array.from(input, (coordinate, axis) => checkFinite(`${name}[${axis}]`, coordinate));
}

function checkSpacing(axis: number, min: number, max: number, count: number): number {
  const extent = `the box runs from ${min} to ${max} along ${axisNames[axis]}`;
  if (max <= min) {
    throw invalidInput(`grid.max[${axis}]`, `${extent}. Make grid.max (by default 1) larger than grid.min (0).`);
  }
  const spacing = (max - min) / count;
  if (spacing > 0 && spacing < Infinity) return spacing;
  throw invalidInput('grid', `${extent}, so a cell is ${spacing} wide in float64. Use another unit of length.`);
}

export function checkGrid(input: unknown): Grid {
  if (input === undefined) throw invalidInput('grid', 'is missing. Add one, such as "grid": { "cells": [64, 64] }.');
  const grid = checkKeys('grid', input, keysOf.grid);
  const counts = checkCells('grid.cells', grid.cells);
  const dimension = counts.length;
  const lower = checkCorner('grid.min', grid.min, dimension, 0);
  const upper = checkCorner('grid.max', grid.max, dimension, 1);

  const cells = perAxis((axis) => counts[axis] ?? 1);
  const min = perAxis((axis) => lower[axis] ?? -0.5);
  const max = perAxis((axis) => upper[axis] ?? 0.5);
  const spacing = perAxis((axis) => checkSpacing(axis, min[axis], max[axis], cells[axis]));
  return { dimension, cells, min, max, spacing, cellCount: cells[0] * cells[1] * cells[2] };
}
