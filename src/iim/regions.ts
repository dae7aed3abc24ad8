/** The connected sets of cells on one side of the surface. */
import { valueAt } from '../elliptic/coefficients.ts';
import { cellBeyond } from '../geometry/box.ts';
import { cellOf, nearestCentral } from '../geometry/regions.ts';
import { cellVolume } from '../geometry/surface.ts';
import type { Wall } from '../problem/checked.ts';
import { sideLattice } from '../problem/grid.ts';
import { sample } from '../problem/sample.ts';
import { isZero, type Media } from './media.ts';
import type { Geometry } from './sampling.ts';

export interface Region {
  readonly side: number;
  /** Its cells hold this in `labels`. */
  readonly label: number;
  /** The surface points around it. */
  readonly points: number[];
  volume: number;
  /** ∫σ */
  sink: number;
  /** A wall fixes the level of u in it. */
  isAnchored: boolean;
  /** It shares with the other side a wall through which something flows. */
  sharesInflow: boolean;
}

export function findRegions(
  { grid, cut }: Geometry,
  walls: readonly Wall[],
  { cells, units }: Media,
): { regions: Region[]; labels: Int32Array } {
  const { box, sides, patches, firstPieces } = cut;
  const [anchors, flows] = (['a', 'value'] as const).map((key) => {
    const active = walls.filter((wall) => !isZero(sample(wall[key], sideLattice(grid, wall.axis, wall.end))));
    return new Set(active.map(({ axis, end }) => 2 * axis + end));
  });
  const labels = new Int32Array(grid.cellCount);
  const regions: Region[] = [];
  const volume = cellVolume(grid);
  for (let seed = labels.indexOf(0); seed >= 0; seed = labels.indexOf(0, seed)) {
    const [side, label] = [sides[seed], regions.length + 1];
    const region: Region = { side, label, points: [], volume: 0, sink: 0, isAnchored: false, sharesInflow: false };
    regions.push(region);
    labels[seed] = label;
    for (const pending = [seed]; pending.length > 0;) {
      const cell = pending.pop()!;
      region.volume += volume;
      region.sink += volume * units[side] * valueAt(cells.sigma, cell);
      for (let direction = 0; direction < 2 * grid.dimension; direction++) {
        const other = cellBeyond(box, cell, direction);
        if (other < 0) {
          region.isAnchored ||= anchors.has(direction);
          region.sharesInflow ||= flows.has(direction) && firstPieces[cell] > 0;
        } else if (labels[other] === 0 && sides[other] === side) {
          labels[other] = label;
          pending.push(other);
        }
      }
    }
  }
  patches.pieces.forEach((pieces, side) => {
    pieces.forEach((piece, point) => {
      const region = regions[labels[cellOf(cut, nearestCentral(cut, piece))] - 1];
      if (region.side === side) region.points.push(point);
    });
  });
  return { regions, labels };
}
