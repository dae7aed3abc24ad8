/** The points of a grid at which fields are sampled. */
import type { Grid, Lattice, Triple } from './checked.ts';
import type { SideName } from './types.ts';

export const axisNames = ['x', 'y', 'z'] as const;

/** The side at `end` of `axis` is `sideNames[2 * axis + end]`. */
export const sideNames = ['xMin', 'xMax', 'yMin', 'yMax', 'zMin', 'zMax'] as const satisfies readonly SideName[];

export function perAxis<Value>(valueOf: (axis: number) => Value): readonly [Value, Value, Value] {
  return [valueOf(0), valueOf(1), valueOf(2)];
}

export function finestSpacing({ dimension, spacing }: Grid): number {
  return Math.min(...spacing.slice(0, dimension));
}

export function longestSide({ dimension, min, max }: Grid): number {
  return Math.max(...max.slice(0, dimension).map((end, axis) => end - min[axis]));
}

export function cellLattice({ dimension, cells, min, spacing }: Grid): Lattice {
  return { dimension, counts: cells, first: perAxis((axis) => min[axis] + spacing[axis] / 2), spacing };
}

/** The centres of the faces on one side of the box. */
export function sideLattice(grid: Grid, axis: number, end: 0 | 1): Lattice {
  const centres = cellLattice(grid);
  // min + cells·spacing can round to a point outside the box, where sqrt(max - x) has no value.
  const wall = (end === 0 ? grid.min : grid.max)[axis];
  return {
    ...centres,
    counts: perAxis((other) => (other === axis ? 1 : centres.counts[other])),
    first: perAxis((other) => (other === axis ? wall : centres.first[other])),
  };
}

export function pointCount({ counts }: Pick<Lattice, 'counts'>): number {
  return counts[0] * counts[1] * counts[2];
}

/** The (i, j, k) of the point stored at `index`. */
export function indicesOf([nx, ny]: Triple, index: number): Triple {
  return [index % nx, Math.floor(index / nx) % ny, Math.floor(index / (nx * ny))];
}

/** Such as `x = 0.375, y = 0.625`. */
export function describePosition(position: ArrayLike<number>, dimension: number): string {
  const coordinate = (name: string, axis: number): string => `${name} = ${Number(position[axis].toPrecision(10))}`;
  return axisNames.slice(0, dimension).map(coordinate).join(', ');
}

/** Such as `index 9 (i = 1, j = 2; x = 0.375, y = 0.625)`. */
export function describePoint(points: Lattice, index: number): string {
  const indices = indicesOf(points.counts, index).slice(0, points.dimension);
  const steps = indices.map((step, axis) => `${'ijk'[axis]} = ${step}`);
  const position = indices.map((step, axis) => points.first[axis] + step * points.spacing[axis]);
  return `index ${index} (${steps.join(', ')}; ${describePosition(position, points.dimension)})`;
}
