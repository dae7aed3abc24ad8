/** Moves between regions through open faces, and finds points that are certain to lie in one. */
import { cellBeyond, NUDGE, phiAt, placeIn, positionsOf } from './box.ts';
import { CLOSED, type CutCells } from './types.ts';

const MOST_VISITS = 25;
const PULLS = [1e-9, 1e-7, 1e-5, 1e-3, 0.01, 0.03, 0.1, 0.3, 0.6, 1];

export function sideOfRegion({ sides, pieces }: CutCells, region: number): number {
  return region < 0 ? sides[~region] : pieces.sides[region];
}

export function cellOf({ pieces }: CutCells, region: number): number {
  return region < 0 ? ~region : pieces.cells[region];
}

/** Whether the centre of its cell lies in the region. */
export function isCentral({ pieces }: CutCells, region: number): boolean {
  return region < 0 || pieces.central[region] === 1;
}

/** The region of the same side beyond face 2·axis + end, or CLOSED. */
export function regionBeyond(cut: CutCells, region: number, direction: number): number {
  if (region >= 0) return cut.neighbours[6 * region + direction];
  const cell = cellBeyond(cut.box, ~region, direction);
  return cell < 0 ? CLOSED : regionEntered(cut, region, direction, cell);
}

/** The same from a whole cell, when the cell beyond is known. */
export function regionEntered(cut: CutCells, region: number, direction: number, cell: number): number {
  const first = cut.firstPieces[cell] - 1;
  if (first < 0) return cut.blocked?.[cell] ? CLOSED : ~cell;
  for (let piece = first; piece < cut.pieces.cells.length && cut.pieces.cells[piece] === cell; piece++) {
    if (cut.neighbours[6 * piece + (direction ^ 1)] === region) return piece;
  }
  return CLOSED;
}

/** The region itself if it is wanted, or else the first wanted one that a few steps through faces reach. */
export function nearestRegion(cut: CutCells, region: number, isWanted: (region: number) => boolean): number {
  const reached = [region];
  for (let entry = 0; entry < reached.length && entry < MOST_VISITS; entry++) {
    if (isWanted(reached[entry])) return reached[entry];
    for (let direction = 0; direction < 6; direction++) {
      const beyond = cut.neighbours[6 * reached[entry] + direction];
      if (beyond !== CLOSED && !reached.includes(beyond)) reached.push(beyond);
    }
  }
  return region;
}

export function nearestCentral(cut: CutCells, region: number): number {
  return nearestRegion(cut, region, (other) => isCentral(cut, other));
}

/**
 * The positions of one offset in each of some regions, where a formula of the region's side has a value. A point on the
 * surface, or between it and its facets, is pulled towards the region's innermost point until every φ has the right sign.
 */
export function positionsWithin(cut: CutCells, regions: readonly number[], offsets: Float64Array): Float64Array {
  const { box, levelSets, pieces } = cut;
  const places = new Float64Array(3 * regions.length);
  let pending = regions.map((_, point) => point);
  for (const pull of PULLS) {
    const trials = new Float64Array(3 * pending.length);
    pending.forEach((point, entry) => {
      placeIn(box, cellOf(cut, regions[point]), trials, 3 * entry);
      for (let axis = 0, at = 3 * entry; axis < 3; axis++, at++) {
        const place = trials[at] + offsets[3 * point + axis];
        const node = trials[at] + (regions[point] < 0 ? 0 : pieces.innermost[3 * regions[point] + axis]);
        const nudge = !box.periodic[axis] && node === box.cells[axis] ? -NUDGE[axis] : NUDGE[axis];
        places[3 * point + axis] = trials[at] = place + pull * (node + nudge - place);
      }
    });
    const values = levelSets.map((levelSet) => phiAt(levelSet, box, trials, 'exact'));
    pending = pending.filter((point, entry) => {
      const side = sideOfRegion(cut, regions[point]);
      return values.some((phi, index) => (index < side ? phi[entry] <= 0 : index === side && phi[entry] >= 0));
    });
  }
  return positionsOf(box, places);
}
