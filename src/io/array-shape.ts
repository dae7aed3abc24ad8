/** Checks the shape of a NumPy array against the points that it gives values for. */
import { invalidInput } from '../errors.ts';
import { formatShape } from './npy-header.ts';

export interface ExpectedShape {
  /** Slowest axis first, as NumPy writes it. */
  readonly lengths: readonly number[];
  /** The name of each axis's length, such as `nx`. */
  readonly labels: readonly string[];
  /** What needs this shape, such as `the grid`. */
  readonly owner: string;
}

/** Axes of length 1 do not change the order of the values, so they may be there or not. */
function sameLayout(a: readonly number[], b: readonly number[]): boolean {
  const squeezed = (shape: readonly number[]): string => shape.filter((length) => length !== 1).join();
  return squeezed(a) === squeezed(b);
}

function cureFor(shape: readonly number[], { lengths }: ExpectedShape): string {
  const size = (axes: readonly number[]): number => axes.reduce((product, length) => product * length, 1);
  if (sameLayout(shape.toReversed(), lengths)) return 'Its axes are reversed: save the transpose, array.T.';
  if (shape.length === 1 && shape[0] === size(lengths)) {
    return `If x runs fastest in it, save array.reshape(${lengths.join(', ')}).`;
  }
  if (shape.length === lengths.length && shape.every((length, axis) => length > lengths[axis])) {
    return 'Give values at centres only, with no corners or ghost cells, or change grid.cells.';
  }
  return 'Save an array of that shape, or change grid.cells.';
}

export function checkShape(field: string, path: string, shape: readonly number[], expected: ExpectedShape): void {
  const { lengths, labels, owner } = expected;
  if (sameLayout(shape, lengths)) return;
  const needed = lengths.length === 0 ? 'one value' : `${formatShape(labels)} = ${formatShape(lengths)}`;
  const mismatch = `"${path}" has shape ${formatShape(shape)}, but ${owner} needs ${needed}`;
  throw invalidInput(field, `${mismatch}. ${cureFor(shape, expected)}`);
}
