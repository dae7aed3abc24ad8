/** The mean of a component of the velocity over faces normal to it. */
import type { CheckedHostField, CheckedProblem, Grid, Lattice, Triple } from '../../problem/checked.ts';
import { cellLattice, indicesOf, perAxis, pointCount } from '../../problem/grid.ts';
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

type Box = Pick<CheckedProblem, 'grid' | 'periodic'>;

/** In cells: a place this near to a face of the grid lies on it. */
const ON_FACE = 1e-9;
const GAUSS_POINT = 0.5 / Math.sqrt(3);

/**
 * In widths of a face from its centre. By two Gauss points along each side, a flow without divergence keeps none to
 * fourth order, on faces of any size.
 */
function gaussPoints({ dimension }: Grid, normal: number): Triple[] {
  const tangents = [0, 1, 2].filter((axis) => axis < dimension && axis !== normal);
  return Array.from({ length: 2 ** tangents.length }, (_, point) =>
    perAxis((axis) => (tangents.includes(axis) ? (2 * ((point >> tangents.indexOf(axis)) & 1) - 1) * GAUSS_POINT : 0)),
  );
}

function meanOf(points: readonly Triple[], valuesAt: (offsets: Triple) => Float64Array): Float64Array {
  let means: Float64Array | undefined;
  for (const offsets of points) {
    const values = valuesAt(offsets);
    means ??= new Float64Array(values.length);
    for (let face = 0; face < means.length; face++) means[face] += values[face] / points.length;
  }
  return means!;
}

/** An array's value at a face, by its place i, j, k. Values at centres are averaged. */
function arrayAtFaces(data: NumericArray, { grid, periodic }: Box, axis: number): (place: number[]) => number {
  const count = grid.cells[axis];
  const atFaces = data.length !== grid.cellCount;
  const [nx, ny] = grid.cells.with(axis, count + Number(atFaces));
  const stride = [1, nx, nx * ny][axis];
  const wrapped = (cell: number): number =>
    periodic[axis] ? (cell + count) % count : Math.max(0, Math.min(count - 1, cell));
  return (place) => {
    const line = place[0] + nx * (place[1] + ny * place[2]) - stride * place[axis];
    if (atFaces) return data[line + stride * place[axis]];
    return (data[line + stride * wrapped(place[axis] - 1)] + data[line + stride * wrapped(place[axis])]) / 2;
  };
}

/** The centres of all the grid's faces normal to an axis. */
export function faceLattice(grid: Grid, axis: number): Lattice {
  const centres = cellLattice(grid);
  const counts = perAxis((other) => grid.cells[other] + Number(other === axis));
  return { ...centres, counts, first: perAxis((other) => (other === axis ? grid.min[axis] : centres.first[other])) };
}

/** On the `faceLattice`. They are not checked, as a solid may hold anything. */
export function velocitiesOnGrid(field: CheckedHostField, box: Box, axis: number): Float64Array {
  const faces = faceLattice(box.grid, axis);
  if (field.kind === 'formula') {
    return meanOf(gaussPoints(box.grid, axis), (offsets) =>
      field.evaluate({
        ...faces,
        first: perAxis((other) => faces.first[other] + offsets[other] * faces.spacing[other]),
      }),
    );
  }
  const means = new Float64Array(pointCount(faces));
  if (field.kind === 'constant') return means.fill(field.value);
  const valueAt = arrayAtFaces(field.data, box, axis);
  return means.map((_, face) => valueAt([...indicesOf(faces.counts, face)]));
}

/** Checked. An array is linear between the two faces of a cell, which keeps its divergence. */
export function meanVelocities(field: CheckedHostField, box: Box, { axis, centres, sizes }: FaceSet): Float64Array {
  const { grid } = box;
  if (field.kind === 'constant') return new Float64Array(sizes.length).fill(field.value);
  const checked = (values: Float64Array): Float64Array =>
    checkSamplesAt(field.name, values, 'finite', { positions: centres }, grid);
  if (field.kind === 'formula') {
    const moved = (offsets: Triple): Float64Array =>
      centres.map((centre, at) => centre + offsets[at % 3] * grid.spacing[at % 3] * sizes[Math.floor(at / 3)]);
    return checked(meanOf(gaussPoints(grid, axis), (offsets) => field.evaluateAt({ positions: moved(offsets) })));
  }
  const valueAt = arrayAtFaces(field.data, box, axis);
  const means = sizes.map((_, face) => {
    const exact = perAxis((along) =>
      along < grid.dimension ? (centres[3 * face + along] - grid.min[along]) / grid.spacing[along] : 0,
    );
    const place = exact.map((index, along) =>
      along === axis ? Math.floor(index + ON_FACE) : Math.min(Math.floor(index), grid.cells[along] - 1),
    );
    const [low, share] = [valueAt(place), exact[axis] - place[axis]];
    return share < ON_FACE ? low : low + share * (valueAt(place.with(axis, place[axis] + 1)) - low);
  });
  return checked(means);
}
