/** The mean of a component of the velocity over faces normal to it. */
import type { CheckedHostField, CheckedProblem, Grid } from '../../problem/checked.ts';
import { perAxis } from '../../problem/grid.ts';
import { checkSamplesAt } from '../../problem/sample.ts';
import type { NumericArray } from '../../problem/types.ts';

/** Faces normal to one axis. Each lies within one cell of the grid, or on a face of one. */
export interface FaceSet {
  readonly axis: number;
  /** x, y, z, x, y, z, … */
  readonly centres: Float64Array;
  /** Their sides over those of the grid's cells. */
  readonly sizes: Float64Array;
}

const GAUSS_POINT = 0.5 / Math.sqrt(3);

/** By two Gauss points along each side, a flow without divergence keeps none to fourth order, on faces of any size. */
function formulaMeans(field: CheckedHostField & { kind: 'formula' }, grid: Grid, faces: FaceSet): Float64Array {
  const tangents = [0, 1, 2].filter((axis) => axis < grid.dimension && axis !== faces.axis);
  const means = new Float64Array(faces.sizes.length);
  const pointCount = 2 ** tangents.length;
  for (let point = 0; point < pointCount; point++) {
    const positions = faces.centres.slice();
    tangents.forEach((axis, bit) => {
      const offset = ((point >> bit) & 1 ? GAUSS_POINT : -GAUSS_POINT) * grid.spacing[axis];
      for (let face = 0; face < means.length; face++) positions[3 * face + axis] += offset * faces.sizes[face];
    });
    const values = checkSamplesAt(field.name, field.evaluateAt({ positions }), 'finite', { positions }, grid);
    for (let face = 0; face < means.length; face++) means[face] += values[face] / pointCount;
  }
  return means;
}

/** Linear between the two faces of a cell, which keeps its divergence. Values at centres are first averaged to faces. */
function arrayMeans(data: NumericArray, grid: Grid, periodic: boolean, { axis, centres }: FaceSet): Float64Array {
  const count = grid.cells[axis];
  const atFaces = data.length !== grid.cellCount;
  const counts = perAxis((other) => grid.cells[other] + Number(atFaces && other === axis));
  const strides = [1, counts[0], counts[0] * counts[1]];
  const placeOf = (face: number, along: number): number =>
    (centres[3 * face + along] - grid.min[along]) / grid.spacing[along];
  const wrapped = (cell: number): number =>
    periodic ? (cell + count) % count : Math.max(0, Math.min(count - 1, cell));
  return new Float64Array(centres.length / 3).map((_, face) => {
    let line = 0;
    for (let other = 0; other < grid.dimension; other++) {
      if (other !== axis) line += strides[other] * Math.floor(placeOf(face, other));
    }
    const entry = (index: number): number => data[line + strides[axis] * index];
    const onFace = (index: number): number =>
      atFaces ? entry(index) : (entry(wrapped(index - 1)) + entry(wrapped(index))) / 2;
    const place = placeOf(face, axis);
    const nearest = Math.round(place);
    if (Math.abs(place - nearest) < 1e-9) return onFace(nearest);
    const cell = Math.floor(place);
    return onFace(cell) + (place - cell) * (onFace(cell + 1) - onFace(cell));
  });
}

export function meanVelocities(
  field: CheckedHostField,
  { grid, periodic }: Pick<CheckedProblem, 'grid' | 'periodic'>,
  faces: FaceSet,
): Float64Array {
  if (field.kind === 'constant') return new Float64Array(faces.sizes.length).fill(field.value);
  if (field.kind === 'formula') return formulaMeans(field, grid, faces);
  const means = arrayMeans(field.data, grid, periodic[faces.axis], faces);
  return checkSamplesAt(field.name, means, 'finite', { positions: faces.centres }, grid);
}
