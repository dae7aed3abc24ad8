/** How far an answer is from a known one, in the measure of `errorEstimate`. */
import type { SaddleFields } from '../../src/saddle/index.ts';
import type { Offset } from './random.ts';

const COMPONENTS = ['u', 'v', 'w'] as const;

function rangeOf(values: Float64Array): number {
  const open = values.filter((value) => !Number.isNaN(value));
  return Math.max(...open) - Math.min(...open);
}

/** NaN unless both have their solids in the same places. */
function distance(actual: Float64Array, expected: Float64Array, offset: number): number {
  const gapAt = (value: number, cell: number): number =>
    Number.isNaN(value) && Number.isNaN(expected[cell]) ? 0 : Math.abs(value - offset - expected[cell]);
  return Math.max(...actual.map(gapAt));
}

/** The largest error of the vector and of the pressure, each over its own range, or its widest in any stage of a run. */
export function errorsOf(
  actual: SaddleFields,
  { fields: expected, stages = [expected] }: { fields: SaddleFields; stages?: SaddleFields[] },
  { shift, level }: Offset = { shift: [0, 0, 0], level: 0 },
): { vector: number; pressure: number; worst: number } {
  const names = COMPONENTS.filter((name) => expected[name]);
  const widest = (name: keyof SaddleFields): number => Math.max(...stages.map((stage) => rangeOf(stage[name]!)));
  const error = Math.max(...names.map((name, axis) => distance(actual[name]!, expected[name]!, shift[axis])));
  const vector = error / Math.max(...names.map(widest));
  const pressure = distance(actual.p, expected.p, level) / widest('p');
  return { vector, pressure, worst: Math.max(vector, pressure) };
}
