/** Fields at the places where the unknowns lie. */
import { valueAt } from '../operator/coefficients.ts';
import type { CheckedHostField, Lattice, Triple } from '../problem/checked.ts';
import { cellLattice, perAxis, sideLattice } from '../problem/grid.ts';
import type { Side } from '../problem/saddle/checked.ts';
import { checkSamples, sample } from '../problem/sample.ts';
import type { Shape } from './shape.ts';

/** By the indices of a site. Along the normal of a side, any index will do. */
export type Lookup = (at: Triple) => number;

function lookUp(field: CheckedHostField, points: Lattice, time: number): Lookup {
  const samples = sample(field, points, time);
  checkSamples(field.name, samples, 'finite', points);
  const [nx, ny, nz] = points.counts;
  return (at) =>
    valueAt(samples, Math.min(at[0], nx - 1) + nx * (Math.min(at[1], ny - 1) + ny * Math.min(at[2], nz - 1)));
}

/**
 * A field at the entries of the unknown `component`, in the box or on one side. A formula is evaluated there; an
 * array holds values at the centres, of which a face takes the mean.
 */
export function sampleFor(shape: Shape, component: number, field: CheckedHostField, time: number, side?: Side): Lookup {
  const { grid, periodic } = shape.problem;
  const centres = side ? sideLattice(grid, side.axis, side.end) : cellLattice(grid);
  if (!shape.onFaces(component, component) || side?.axis === component) return lookUp(field, centres, time);
  const replaced = (values: Triple, value: number): Triple =>
    perAxis((axis) => (axis === component ? value : values[axis]));
  if (field.kind !== 'array') {
    const counts = replaced(centres.counts, shape.sites[component]);
    return lookUp(field, { ...centres, counts, first: replaced(centres.first, grid.min[component]) }, time);
  }
  const atCentres = lookUp(field, centres, time);
  const beforeFirst = periodic[component] ? grid.cells[component] - 1 : 0;
  return (at) => (atCentres(at) + atCentres(replaced(at, at[component] > 0 ? at[component] - 1 : beforeFirst))) / 2;
}

/** Visits the entries of a field that lie on a side, or nearest to it. */
export function forEachOnSide(shape: Shape, field: number, { axis, end }: Side, visit: (at: Triple) => void): void {
  const counts = shape.counts(field);
  const [first, second] = [(axis + 1) % 3, (axis + 2) % 3];
  const at: [number, number, number] = [0, 0, 0];
  at[axis] = end * (counts[axis] - 1);
  for (at[second] = 0; at[second] < counts[second]; at[second]++) {
    for (at[first] = 0; at[first] < counts[first]; at[first]++) visit(at);
  }
}
