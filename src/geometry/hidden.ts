/** Looks for drops and plates so small that they pass between the nodes, in order to warn of them. */
import { type Box, cellBeyond, type NamedLevelSet, phiAt, placeIn, sideOf } from './box.ts';

/** Enough to find a place to name. */
const MOST_CELLS = 4096;
const ROUNDS = 10;

/** Those of the `grazed` cells, away from any cut cell, in which a compass search from the centre finds the other side. */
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
