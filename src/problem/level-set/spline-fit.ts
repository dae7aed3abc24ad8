/** The cubic B-spline through values at cell centres: (c[i−1] + 4c[i] + c[i+1])/6 = f[i] along each axis in turn. */
import type { CheckedProblem, Grid, Triple } from '../checked.ts';
import { perAxis } from '../grid.ts';
import type { NumericArray } from '../types.ts';

/** Coefficients beyond each end of an axis. They carry the spline a cell and a half past the wall. */
export const GHOSTS = 3;

/** An end's influence falls by 2 − √3 a cell, so it is below rounding after this many. */
const WRAP = 28 + GHOSTS;

/** Dense values, x fastest. */
export interface GridArray {
  readonly counts: Triple;
  readonly data: NumericArray;
}

/** h²f″ at the first of some values, from the cubic through four of them. */
function endBend(f: Float64Array, first: number, step: number, count: number): number {
  const at = (index: number): number => f[first + step * index];
  if (count < 3) return 0;
  return count === 3 ? at(0) - 2 * at(1) + at(2) : 2 * at(0) - 5 * at(1) + 4 * at(2) - at(3);
}

/** Turns the values in a line into coefficients, in place, and fills the ghosts at its ends. */
function lineFitter(count: number): (line: Float64Array) => void {
  const [first, last] = [GHOSTS, GHOSTS + count - 1];
  const pivots = new Float64Array(last + 1);
  for (let i = first + 1; i < last; i++) pivots[i] = 1 / (4 - pivots[i - 1]);

  return (c) => {
    if (count === 1) return void c.fill(c[first]);
    const [lowBend, highBend] = [endBend(c, first, 1, count), endBend(c, last, -1, count)];
    c[first] -= lowBend / 6;
    c[last] -= highBend / 6;
    for (let i = first + 1; i < last; i++) c[i] = (6 * c[i] - c[i - 1]) * pivots[i];
    for (let i = last - 1; i > first; i--) c[i] -= pivots[i] * c[i + 1];
    c[first - 1] = lowBend + 2 * c[first] - c[first + 1];
    c[last + 1] = highBend + 2 * c[last] - c[last - 1];
    // A fourth difference of 0 continues the last cubic piece.
    for (let i = first - 2; i >= 0; i--) c[i] = 4 * (c[i + 1] + c[i + 3]) - 6 * c[i + 2] - c[i + 4];
    for (let i = last + 2; i < c.length; i++) c[i] = 4 * (c[i - 1] + c[i - 3]) - 6 * c[i - 2] - c[i - 4];
  };
}

function fitAlong({ counts, data }: GridArray, axis: number, periodic: boolean): GridArray {
  const count = counts[axis];
  const padded = count + 2 * GHOSTS;
  const stride = counts.slice(0, axis).reduce((product, length) => product * length, 1);
  const lineCount = data.length / count;
  const fitted = new Float64Array(lineCount * padded);
  const wrap = periodic ? WRAP : 0;
  const offsets = Int32Array.from({ length: count + 2 * wrap }, (_, i) => stride * ((i + wrap * (count - 1)) % count));
  const line = new Float64Array(offsets.length + 2 * GHOSTS);
  const fit = lineFitter(offsets.length);

  for (let index = 0; index < lineCount; index++) {
    const [within, slab] = [index % stride, stride * Math.floor(index / stride)];
    for (let i = 0; i < offsets.length; i++) line[GHOSTS + i] = data[within + slab * count + offsets[i]];
    fit(line);
    for (let i = 0; i < padded; i++) fitted[within + slab * padded + stride * i] = line[wrap + i];
  }
  return { counts: perAxis((other) => (other === axis ? padded : counts[other])), data: fitted };
}

/** Each axis below the dimension gains its ghosts. */
export function fitSpline(values: NumericArray, grid: Grid, periodic: CheckedProblem['periodic']): GridArray {
  let block: GridArray = { counts: grid.cells, data: values };
  for (let axis = 0; axis < grid.dimension; axis++) block = fitAlong(block, axis, periodic[axis]);
  return block;
}
