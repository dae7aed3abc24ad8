/** Looks for features too thin for the grid, in order to warn of them. */
import { type Box, cellBeyond, INSIDE, type NamedLevelSet, OUTSIDE, phiAt, placeIn, sideOf } from './box.ts';
import type { Patches, Pieces } from './types.ts';

/** Enough to find a place to name. */
const MOST_CELLS = 4096;
const ROUNDS = 10;
/** In cells. A plate, gap or drop that is thinner does not hold two layers of centres. */
const THIN = 1.4;

/** The cells with a patch behind which, on either side, the other side soon comes again. */
export function findThin(
  levelSet: NamedLevelSet,
  box: Box,
  pieces: Pieces,
  { pieces: ends, offsets, normals }: Patches,
): number[] {
  const thin: number[] = [];
  const places = new Float64Array(offsets.length);
  const [dx, dy, dz] = box.spacing;
  for (const side of [INSIDE, OUTSIDE]) {
    for (let patch = 0, at = 0; at < places.length; patch++, at += 3) {
      placeIn(box, pieces.cells[ends[side][patch]], places, at, offsets, at);
      const width = Math.sqrt((normals[at] * dx) ** 2 + (normals[at + 1] * dy) ** 2 + (normals[at + 2] * dz) ** 2);
      for (let axis = 0; axis < 3; axis++) {
        places[at + axis] += ((side === INSIDE ? -THIN : THIN) * normals[at + axis] * box.spacing[axis]) / width;
      }
    }
    phiAt(levelSet, box, places, 'nudged').forEach((phi, patch) => {
      if (sideOf(phi) !== side) thin.push(pieces.cells[ends[side][patch]]);
    });
  }
  return thin;
}

/** What passes between the nodes: those of the `grazed` cells, away from any cut cell, in which a compass search from the centre finds the other side. */
export function findHidden(
  levelSet: NamedLevelSet,
  box: Box,
  grazed: number[],
  sides: Uint8Array,
  firstPieces: Int32Array,
): number[] {
  const nearSurface = (cell: number, axis: number): boolean => {
    if (cell < 0) return false;
    if (axis === box.dimension) return firstPieces[cell] !== 0;
    return (
      nearSurface(cell, axis + 1) ||
      nearSurface(cellBeyond(box, cell, 2 * axis), axis + 1) ||
      nearSurface(cellBeyond(box, cell, 2 * axis + 1), axis + 1)
    );
  };
  const lonely = grazed.filter((cell) => !nearSurface(cell, 0));
  const cells = lonely.filter((_, entry) => entry % Math.ceil(lonely.length / MOST_CELLS) === 0);
  const best = new Float64Array(3 * cells.length);
  cells.forEach((cell, entry) => placeIn(box, cell, best, 3 * entry));
  const bestValues = phiAt(levelSet, box, best, 'nudged');
  for (let round = 0, step = 0.25; round < ROUNDS; round++, step /= 2) {
    for (let direction = 0; direction < 2 * box.dimension; direction++) {
      const axis = direction >> 1;
      const trials = best.slice();
      for (let at = axis; at < trials.length; at += 3) trials[at] += direction & 1 ? step : -step;
      phiAt(levelSet, box, trials, 'nudged').forEach((phi, entry) => {
        if (sides[cells[entry]] ? phi >= bestValues[entry] : phi <= bestValues[entry]) return;
        bestValues[entry] = phi;
        best[3 * entry + axis] = trials[3 * entry + axis];
      });
    }
  }
  return cells.filter((cell, entry) => sideOf(bestValues[entry]) !== sides[cell]);
}
