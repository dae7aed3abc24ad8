/**
 * β at the faces of a wall. A given ∂u/∂n is a flux only with that β: the one at the centre behind it would leave an
 * error of first order. An array has no values between its centres, and keeps the cell's.
 */
import type { CheckedField, Formula, Grid, Wall, WallRatios } from '../problem/checked.ts';
import { indicesOf, pointCount, sideLattice } from '../problem/grid.ts';

/** β is taken this share of the way from a face to its centre, so that a jump on the wall itself does not count. */
const INSET = 1e-8;

/** It does not where u is given, nor where nothing passes. */
export function feelsFaceBeta({ a, b, value }: Wall): boolean {
  const isZero = (field: CheckedField): boolean => field.kind === 'constant' && field.value === 0;
  return !isZero(b) && !(isZero(a) && isZero(value));
}

/** β at each face over β at its centre; or 1 where the formula has no such values, as it need not in a solid. */
export function faceRatios(beta: Formula, centres: Float64Array, faces: Float64Array): Float64Array {
  const inner = beta.evaluateAt({ positions: centres });
  const outer = beta.evaluateAt({ positions: faces.map((face, at) => face + INSET * (centres[at] - face)) });
  return outer.map((value, at) => (value / inner[at] > 0 && value / inner[at] < Infinity ? value / inner[at] : 1));
}

/** The cell behind a face of a wall. */
export function cellBehind({ cells }: Grid, { axis, end }: Pick<Wall, 'axis' | 'end'>, face: number): number {
  const stride = axis > 1 ? cells[0] * cells[1] : axis > 0 ? cells[0] : 1;
  return (face % stride) + stride * (end * (cells[axis] - 1) + cells[axis] * Math.floor(face / stride));
}

/** The face of a wall that a cell lies behind. */
export function faceBefore({ cells }: Grid, axis: number, cell: number): number {
  const stride = axis > 1 ? cells[0] * cells[1] : axis > 0 ? cells[0] : 1;
  return (cell % stride) + stride * Math.floor(cell / (stride * cells[axis]));
}

/** The cells behind all its faces. */
export function cellsBehind(grid: Grid, wall: Pick<Wall, 'axis' | 'end'>): Int32Array {
  return new Int32Array(grid.cellCount / grid.cells[wall.axis]).map((_, face) => cellBehind(grid, wall, face));
}

/** `sides` has, for each cell, which of the fields is its β. */
export function wallRatiosOf(
  { grid, walls }: { grid: Grid; walls: readonly Wall[] },
  betas: readonly (CheckedField | undefined)[],
  sides?: Uint8Array,
): WallRatios | undefined {
  const all: (Float64Array | undefined)[] = [];
  for (const wall of walls.filter(feelsFaceBeta)) {
    const lattice = sideLattice(grid, wall.axis, wall.end);
    const ratios = new Float64Array(pointCount(lattice)).fill(1);
    betas.forEach((beta, side) => {
      if (beta?.kind !== 'formula') return;
      const own = [...ratios.keys()].filter((face) => !sides || sides[cellBehind(grid, wall, face)] === side);
      const faces = new Float64Array(3 * own.length);
      own.forEach((face, at) =>
        indicesOf(lattice.counts, face).forEach((index, axis) => {
          faces[3 * at + axis] = lattice.first[axis] + index * lattice.spacing[axis];
        }),
      );
      const depth = (0.5 - wall.end) * grid.spacing[wall.axis];
      const centres = faces.map((place, at) => (at % 3 === wall.axis ? place + depth : place));
      faceRatios(beta, centres, faces).forEach((ratio, at) => (ratios[own[at]] = ratio));
    });
    if (ratios.some((ratio) => ratio !== 1)) all[2 * wall.axis + wall.end] = ratios;
  }
  return all.length > 0 ? all : undefined;
}
