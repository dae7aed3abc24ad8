/** The error of a solution against an exact one. */
import type { Grid } from '../problem/checked.ts';
import { cellLattice } from '../problem/grid.ts';
import { checkSamples, type Samples } from '../problem/sample.ts';
import { valueAt } from '../operator/coefficients.ts';

export interface Exact {
  readonly values: Samples;
  /** 1 in the cells for which it is not given. */
  readonly unknown?: Uint8Array;
}

/** Over the cells that have both values. */
export function errorOf(
  values: Float64Array,
  { values: exact, unknown }: Exact,
  grid: Grid,
): { l1: number; max: number } {
  const closed = new Uint8Array(values.length);
  for (let cell = 0; cell < values.length; cell++) closed[cell] = Number.isNaN(values[cell]) || unknown?.[cell] ? 1 : 0;
  checkSamples('exact', exact, 'finite', cellLattice(grid), closed);
  let [sum, max, count] = [0, 0, 0];
  for (let cell = 0; cell < values.length; cell++) {
    if (closed[cell]) continue;
    const error = Math.abs(values[cell] - valueAt(exact, cell));
    sum += error;
    max = Math.max(max, error);
    count++;
  }
  return { l1: count && sum / count, max };
}
