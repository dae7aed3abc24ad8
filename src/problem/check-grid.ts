import { invalidInput } from '../errors.ts';
import type { Grid } from './checked.ts';
import { grid as gridFormat } from './format/box.ts';
import { complete, parse, type Output } from './format/schema.ts';
import { axisNames, perAxis } from './grid.ts';

function checkSpacing(axis: number, min: number, max: number, count: number): number {
  const extent = `the box runs from ${min} to ${max} along ${axisNames[axis]}`;
  if (max <= min) {
    throw invalidInput(`grid.max[${axis}]`, `${extent}. Make grid.max (by default 1) larger than grid.min (0).`);
  }
  const spacing = (max - min) / count;
  if (spacing > 0 && spacing < Infinity) return spacing;
  throw invalidInput('grid', `${extent}, so a cell is ${spacing} wide in float64. Use another unit of length.`);
}

function gridOf(stated: Output<typeof gridFormat>): Grid {
  const dimension = stated.cells.length;
  const cells = perAxis((axis) => stated.cells[axis] ?? 1);
  const min = perAxis((axis) => (axis < dimension ? (stated.min?.[axis] ?? 0) : -0.5));
  const max = perAxis((axis) => (axis < dimension ? (stated.max?.[axis] ?? 1) : 0.5));
  const spacing = perAxis((axis) => checkSpacing(axis, min[axis], max[axis], cells[axis]));
  return { dimension, cells, min, max, spacing, cellCount: cells[0] * cells[1] * cells[2] };
}

export function checkGrid(input: unknown): Grid {
  const parsed = parse(gridFormat, 'grid', input);
  // The other keys are checked against the cells alone, on the unit box.
  return gridOf(complete('grid', parsed, { grid: gridOf({ cells: parsed.cells }) }));
}
