/** Gives the panels their physical size, and moves their points from the facets onto the surface. */
import { type Box, type NamedLevelSet, phiAt, placeIn, positionsOf } from './box.ts';
import type { FlatPanels } from './pieces.ts';
import { type Evaluate, findRoots } from './roots.ts';
import type { Panels, Pieces, PlacedSurface } from './types.ts';

/** In cells. A resolved surface is nearer than this to a panel's centroid, and the far face of a plate is not. */
const REACH = 0.2;

/** The t in [−1, 1] at which φ changes sign along each line place + t·reach, or NaN. */
export function rootsAlong(places: Float64Array, reaches: Float64Array, evaluate: Evaluate): Float64Array {
  const [starts, ends, steps] = [0, 1, 2].map(() => new Float64Array(places.length));
  for (let at = 0; at < places.length; at++) {
    starts[at] = places[at] - reaches[at];
    ends[at] = places[at] + reaches[at];
    steps[at] = 2 * reaches[at];
  }
  const roots = findRoots({ starts, steps, startValues: evaluate(starts), endValues: evaluate(ends) }, evaluate);
  return roots.map((root) => 2 * root - 1);
}

export function placePanels(levelSet: NamedLevelSet, box: Box, pieces: Pieces, flat: FlatPanels): Panels {
  const count = flat.pieces[0].length;
  const [offsets, areaVectors] = [flat.centroids.finish(), flat.areaVectors.finish()];
  const [places, reaches, normals] = [0, 1, 2].map(() => new Float64Array(3 * count));
  const areas = new Float64Array(count);
  const faceAreas = box.spacing.map((spacing) => cellVolume(box) / spacing);
  for (let panel = 0, at = 0; panel < count; panel++, at += 3) {
    placeIn(box, pieces.cells[flat.pieces[0][panel]], places, at, offsets, at);
    for (let axis = 0; axis < 3; axis++) normals[at + axis] = areaVectors[at + axis] * faceAreas[axis];
    areas[panel] = Math.hypot(normals[at], normals[at + 1], normals[at + 2]);
    const length = Math.hypot(areaVectors[at], areaVectors[at + 1], areaVectors[at + 2]);
    for (let axis = 0; axis < 3; axis++) {
      normals[at + axis] /= areas[panel];
      reaches[at + axis] = (REACH * areaVectors[at + axis]) / length;
    }
  }
  const roots = rootsAlong(places, reaches, (trials) => phiAt(levelSet, box, trials, 'exact'));
  for (let at = 0; at < places.length; at++) {
    const shift = (roots[Math.floor(at / 3)] || 0) * reaches[at];
    places[at] += shift;
    offsets[at] += shift;
  }
  const ends = [new Int32Array(flat.pieces[0]), new Int32Array(flat.pieces[1])] as const;
  return { pieces: ends, offsets, positions: positionsOf(box, places), normals, areas };
}

/** The distance along a panel's normal that counts as one cell. It is h if the cells are cubes. */
export function widthAcross({ box: { spacing }, panels: { normals } }: PlacedSurface, panel: number): number {
  const at = 3 * panel;
  return Math.sqrt(
    (normals[at] * spacing[0]) ** 2 + (normals[at + 1] * spacing[1]) ** 2 + (normals[at + 2] * spacing[2]) ** 2,
  );
}

export function cellVolume({ dimension, spacing }: Pick<Box, 'dimension' | 'spacing'>): number {
  return spacing.slice(0, dimension).reduce((volume, width) => volume * width);
}
