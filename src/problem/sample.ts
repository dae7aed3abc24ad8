/** Turns fields into numbers, and checks those numbers. */
import { invalidInput, VcycleError } from '../errors.ts';
import type { CheckedHostField, Grid, Lattice, ScatteredPoints } from './checked.ts';
import { describePoint, describePosition, pointCount } from './grid.ts';
import type { NumericArray } from './types.ts';

/** One value for all points, or one for each. */
export type Samples = number | NumericArray;

export type Rule = 'finite' | 'positive' | 'non-negative';

const lowestAllowed: Record<Rule, number> = {
  finite: -Number.MAX_VALUE,
  positive: Number.MIN_VALUE,
  'non-negative': 0,
};

/** An array is returned as it is, not copied. */
export function sample(field: CheckedHostField, points: Lattice, time = 0): Samples {
  switch (field.kind) {
    case 'constant':
      return field.value;
    case 'array':
      return field.data;
    case 'formula':
      return field.evaluate(points, time);
  }
}

/** An array gives the value of the cell that holds the point, or of the nearest cell to a point outside the box. */
export function sampleAt(
  field: CheckedHostField,
  points: ScatteredPoints,
  grid: Grid,
  time = 0,
): number | Float64Array {
  switch (field.kind) {
    case 'constant':
      return field.value;
    case 'array':
      return lookUpCells(field.data, points.positions, grid);
    case 'formula':
      return field.evaluateAt(points, time);
  }
}

function lookUpCells(data: NumericArray, positions: Float64Array, { cells, min, spacing }: Grid): Float64Array {
  const values = new Float64Array(positions.length / 3);
  for (let point = 0; point < values.length; point++) {
    let cell = 0;
    for (let axis = 2; axis >= 0; axis--) {
      const index = Math.floor((positions[3 * point + axis] - min[axis]) / spacing[axis]);
      cell = cell * cells[axis] + Math.max(0, Math.min(cells[axis] - 1, index));
    }
    values[point] = data[cell];
  }
  return values;
}

/** Room for one value at each point. */
export function allocateSamples(name: string, points: Lattice): Float64Array {
  const count = pointCount(points);
  try {
    return new Float64Array(count);
  } catch (cause) {
    const message = `its ${count} values need ${8 * count} bytes, which could not be allocated. Use fewer cells.`;
    throw new VcycleError('out-of-memory', message, { field: name, cause });
  }
}

function brokenRule(name: string, value: number, rule: Rule, place: string): VcycleError {
  const found = `is ${value}${place}, but must be`;
  if (!Number.isFinite(value)) {
    const cure =
      'Look for missing data, a division by zero, an overflow, or the root or logarithm of a negative number.';
    return invalidInput(name, `${found} finite. ${cure}`);
  }
  if (rule === 'positive') return invalidInput(name, `${found} positive. Use "solid" for cells that do not conduct.`);
  return invalidInput(name, `${found} zero or positive. Check its sign: the equation is −∇·(β∇u) + σu = f.`);
}

export function checkConstant(name: string, value: number, rule: Rule): number {
  if (value >= lowestAllowed[rule] && value < Infinity) return value;
  throw brokenRule(name, value, rule, '');
}

/**
 * The range of the samples, all of which must obey the rule. Points where `skip` is not zero may hold anything;
 * if that is all of them, `min` is Infinity and `max` is -Infinity.
 */
export function checkSamples(
  name: string,
  samples: Samples,
  rule: Rule,
  points: Lattice,
  skip?: Uint8Array,
): { min: number; max: number } {
  let min = Infinity;
  let max = -Infinity;
  if (typeof samples === 'number') {
    if (!skip || skip.includes(0)) min = max = checkConstant(name, samples, rule);
    return { min, max };
  }
  const lowest = lowestAllowed[rule];
  for (let index = 0; index < samples.length; index++) {
    const value = samples[index];
    // A value within the range so far obeys the rule. NaN is within no range.
    if ((value >= min && value <= max) || (skip && skip[index] !== 0)) continue;
    if (!(value >= lowest && value < Infinity)) {
      throw brokenRule(name, value, rule, ` at ${describePoint(points, index)}`);
    }
    if (value < min) min = value;
    if (value > max) max = value;
  }
  return { min, max };
}

/** Returns what `sampleAt` gave, all of which must obey the rule. */
export function checkSamplesAt<Values extends Samples>(
  name: string,
  samples: Values,
  rule: Rule,
  { positions }: ScatteredPoints,
  { dimension }: Grid,
): Values {
  const values = typeof samples === 'number' ? [checkConstant(name, samples, rule)] : (samples as NumericArray);
  const lowest = lowestAllowed[rule];
  for (let point = 0; point < values.length; point++) {
    if (values[point] >= lowest && values[point] < Infinity) continue;
    throw brokenRule(name, values[point], rule, ` at ${describePosition(positions.subarray(3 * point), dimension)}`);
  }
  return samples;
}

/** The largest magnitude. */
export function largestOf(values: Float64Array): number {
  return values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
}
