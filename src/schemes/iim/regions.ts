/** The connected sets of cells on one side of the surface. */
import { valueAt } from '../../operator/coefficients.ts';
import { cellsBehind } from '../../operator/wall-beta.ts';
import { connectedComponents } from '../../geometry/components.ts';
import { cellOf, nearestCentral } from '../../geometry/regions.ts';
import { cellVolume } from '../../geometry/surface.ts';
import type { Wall } from '../../problem/checked.ts';
import { longestSide, sideLattice } from '../../problem/grid.ts';
import { sample } from '../../problem/sample.ts';
import type { Media } from './media.ts';
import type { Geometry } from './sampling.ts';

/** What ties the level c of a region to given values: the region loses about conductance·c − supply through it. */
export interface Hold {
  conductance: number;
  supply: number;
}

export interface Region {
  readonly side: number;
  /** Its cells hold this in `labels`. */
  readonly label: number;
  readonly cells: Int32Array;
  /** The surface points around it. */
  readonly points: number[];
  readonly volume: number;
  /** ∫σ */
  readonly reaction: number;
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
  for (const [face, cell] of cellsBehind(grid, wall).entries()) {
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
  const { labels, members } = connectedComponents(box, sides);
  const volume = cellVolume(grid);
  const regions = members.map((cells, index): Region => {
    const side = sides[cells[0]];
    const reaction =
      volume * media.units[side] * cells.reduce((sum, cell) => sum + valueAt(media.cells.sigma, cell), 0);
    const unheld = { anchors: new Map(), walls: { conductance: 0, supply: 0 }, sharesInflow: false };
    return { side, label: index + 1, cells, points: [], volume: volume * cells.length, reaction, ...unheld };
  });
  for (const wall of walls) addWall(geometry, wall, media, { regions, labels });
  panels.pieces.forEach((pieces, side) => {
    pieces.forEach((piece, point) => {
      const region = regions[labels[cellOf(cut, nearestCentral(cut, piece))] - 1];
      if (region.side === side) region.points.push(point);
    });
  });
  return { regions, labels };
}

/** The integral of a function of the surface points, around a region. */
export function integralAround(
  { cut }: Geometry,
  { points }: Region,
  valueOf: (point: number) => number = () => 1,
): number {
  return points.reduce((sum, point) => sum + cut.panels.areas[point] * valueOf(point), 0);
}

/** ∮β of a side, around a region. */
export function conductanceAround(geometry: Geometry, { limits }: Media, region: Region, side: number): number {
  return integralAround(geometry, region, (point) => limits[side].beta[point]);
}
