/** The cut cells, with one point of the surface on each of their panels. */
import { phiAt, placeIn, sideOf } from '../../geometry/box.ts';
import { cutCells } from '../../geometry/cut-cells.ts';
import { normalsAt, placesOf, SurfacePoints, widestSpacing } from '../../geometry/surface-points.ts';
import type { CutSurface } from '../../geometry/types.ts';
import type { CheckedProblem, Grid } from '../../problem/checked.ts';
import { longestSide } from '../../problem/grid.ts';
import { createLevelSet } from '../../problem/level-set/index.ts';
import { type CellSampler, cellSampler } from '../cut-cell/cells.ts';
import { materialsOf } from '../cut-cell/materials.ts';
import { numberUnknowns } from '../cut-cell/unknowns.ts';

export interface Geometry {
  readonly grid: Grid;
  readonly cut: CutSurface;
  /** Their normals point from inside to outside. */
  readonly points: SurfacePoints;
  /** Each cell takes the field of the side that its centre lies on. */
  readonly sampleCells: CellSampler;
  readonly warnings: readonly string[];
}

export function geometryOf(problem: CheckedProblem): Geometry {
  const { grid, periodic } = problem;
  const { levelSet } = (problem.body ?? problem.interface)!;
  const { shape, warnings } = createLevelSet(levelSet, grid, periodic);
  const [cut] = cutCells([{ name: levelSet.name, shape }], { ...grid, periodic });
  // A panel's own normal is a mean over it, and is only first order at its point.
  const { positions, normals: coarse } = cut.panels;
  const [fine, slopes] = normalsAt(shape, cut.box, placesOf(cut.box, positions));
  const normals = fine.map((part, at) => (slopes[Math.floor(at / 3)] > 0 ? part : coarse[at]));
  // A body is filled, so its cells count like those of a material.
  const materials = materialsOf(problem).map((material, _, all) => material ?? all.at(-1));
  const sampleCells = cellSampler({ grid, cut, materials, numbering: numberUnknowns(cut, materials) }, undefined);
  return { grid, cut, points: new SurfacePoints(cut.box, positions, normals), sampleCells, warnings };
}

/** (h/L)²: the relative size of the truncation error. */
export function truncationOf({ grid, cut }: Geometry): number {
  return (widestSpacing(cut.box) / longestSide(grid)) ** 2;
}

/** The place of the centre of a cell's face. */
export function faceCentre({ cut }: Geometry, cell: number, direction: number): Float64Array {
  const place = new Float64Array(3);
  placeIn(cut.box, cell, place, 0);
  place[direction >> 1] += (direction & 1) - 0.5;
  return place;
}

/** Whether the centre of a cell's face lies on the other side of the surface. */
export function liesAcross(geometry: Geometry, cell: number, direction: number): boolean {
  const { levelSet, box, firstPieces, sides } = geometry.cut;
  if (firstPieces[cell] === 0) return false;
  return sideOf(phiAt(levelSet, box, faceCentre(geometry, cell, direction), 'exact')[0]) !== sides[cell];
}
