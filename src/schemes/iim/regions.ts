/** The connected sets of cells on one side of the surface. */
import { valueAt } from '../../operator/coefficients.ts';
import { cellBehind } from '../../operator/wall-beta.ts';
import { cellBeyond } from '../../geometry/box.ts';
import { cellOf, nearestCentral } from '../../geometry/regions.ts';
import { cellVolume } from '../../geometry/surface.ts';
import type { Wall } from '../../problem/checked.ts';
import { longestSide, pointCount, sideLattice } from '../../problem/grid.ts';
import { sample } from '../../problem/sample.ts';
import type { Media } from './media.ts';
import type { Geometry } from './sampling.ts';

/** At the level c, a region loses about conductance·c − supply. */
export interface Hold {
  conductance: number;
  supply: number;
}

export interface Region {
  readonly side: number;
  /** Its cells hold this in `labels`. */
  readonly label: number;
  /** The surface points around it. */
  readonly points: number[];
  volume: number;
  /** ∫σ */
  reaction: number;
  /** The walls that fix the level of u in it, by direction: their part of its hold, and their faces on it. */
  readonly anchors: Map<number, { conductance: number; faces: number }>;
  readonly walls: Hold;
  /** It shares with the other side a wall through which something flows. */
  sharesInflow: boolean;
}

export interface Regions {
  readonly regions: readonly Region[];
  readonly labels: Int32Array;
}

/** Adds a piece of boundary with a·u + b·∂u/∂n = g, which is `length` away from the bulk. `weight` is β times its area. */
export function addHold(hold: Hold, weight: number, [a, b, g]: readonly number[], length: number): void {
  hold.conductance += (weight * a) / (b + a * length);
  hold.supply += (weight * g) / (b + a * length);
}

function addWall({ grid, cut }: Geometry, wall: Wall, { cells, units }: Media, { regions, labels }: Regions): void {
  const lattice = sideLattice(grid, wall.axis, wall.end);
  const fields = [wall.a, wall.b, wall.value].map((field) => sample(field, lattice));
  const [area, direction] = [cellVolume(grid) / grid.spacing[wall.axis], 2 * wall.axis + wall.end];
  const parts = new Map<Region, Hold & { faces: number }>();
  for (let face = 0; face < pointCount(lattice); face++) {
    const cell = cellBehind(grid, wall, face);
    const region = regions[labels[cell] - 1];
    const [a, b, g] = fields.map((samples) => valueAt(samples, face));
    const part = parts.get(region) ?? { conductance: 0, supply: 0, faces: 0 };
    parts.set(region, part);
    part.faces++;
    if (a !== 0) region.anchors.set(direction, part);
    region.sharesInflow ||= g !== 0 && cut.firstPieces[cell] > 0;
    addHold(part, area * units[region.side] * valueAt(cells.beta, cell), [a, b, g], longestSide(grid));
  }
  for (const [{ walls }, { conductance, supply }] of parts) {
    walls.conductance += conductance;
    walls.supply += supply;
  }
}

export function findRegions(geometry: Geometry, walls: readonly Wall[], media: Media): Regions {
  const { grid, cut } = geometry;
  const { box, sides, panels } = cut;
  const labels = new Int32Array(grid.cellCount);
  const regions: Region[] = [];
  const volume = cellVolume(grid);
  for (let seed = labels.indexOf(0); seed >= 0; seed = labels.indexOf(0, seed)) {
    const [side, label] = [sides[seed], regions.length + 1];
    const unheld = { anchors: new Map(), walls: { conductance: 0, supply: 0 }, sharesInflow: false };
    const region: Region = { side, label, points: [], volume: 0, reaction: 0, ...unheld };
    regions.push(region);
    labels[seed] = label;
    for (const pending = [seed]; pending.length > 0;) {
      const cell = pending.pop()!;
      region.volume += volume;
      region.reaction += volume * media.units[side] * valueAt(media.cells.sigma, cell);
      for (let direction = 0; direction < 2 * grid.dimension; direction++) {
        const other = cellBeyond(box, cell, direction);
        if (other < 0 || labels[other] !== 0 || sides[other] !== side) continue;
        labels[other] = label;
        pending.push(other);
      }
    }
  }
  for (const wall of walls) addWall(geometry, wall, media, { regions, labels });
  panels.pieces.forEach((pieces, side) => {
    pieces.forEach((piece, point) => {
      const region = regions[labels[cellOf(cut, nearestCentral(cut, piece))] - 1];
      if (region.side === side) region.points.push(point);
    });
  });
  return { regions, labels };
}

/** ∮β of a side, around a region. */
export function conductanceAround({ cut }: Geometry, { limits }: Media, { points }: Region, side: number): number {
  return points.reduce((sum, point) => sum + cut.panels.areas[point] * limits[side].beta[point], 0);
}
