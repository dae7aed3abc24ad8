/** The connected sets of cells on one side of the surface. */
import { valueAt } from '../../operator/coefficients.ts';
import { faceIndices } from '../../operator/fluxes.ts';
import { cellsBehind } from '../../operator/wall-beta.ts';
import { connectedComponents } from '../../geometry/components.ts';
import { cellOf, nearestCentral } from '../../geometry/regions.ts';
import { cellVolume } from '../../geometry/surface.ts';
import type { CheckedProblem, Wall } from '../../problem/checked.ts';
import { longestSide, sideLattice } from '../../problem/grid.ts';
import { sample, type Samples } from '../../problem/sample.ts';
import type { Geometry } from './geometry.ts';
import type { Media } from './media.ts';

/** A lumped boundary condition: at the level u = c, a region loses about conductance·c − supply through it. */
export interface Lumped {
  conductance: number;
  supply: number;
}

/** The part of a wall that borders on one region. */
export interface WallPart extends Lumped {
  readonly direction: number;
  /** Their places in the fluxes on the sides. */
  readonly faces: number[];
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
  readonly walls: WallPart[];
  /** Those of them with a Dirichlet or Robin condition, which fix the level of u. */
  readonly anchors: WallPart[];
  /** It shares with the other side a wall through which something flows. */
  sharesInflow: boolean;
}

export interface Regions {
  readonly regions: readonly Region[];
  readonly labels: Int32Array;
}

export function sumOf<Item>(items: readonly Item[], termOf: (item: Item) => number): number {
  return items.reduce((sum, item) => sum + termOf(item), 0);
}

export function inParallel(parts: readonly Lumped[]): Lumped {
  return { conductance: sumOf(parts, (part) => part.conductance), supply: sumOf(parts, (part) => part.supply) };
}

/** A piece of boundary with a·u + b·∂u/∂n = g, which is `length` away from the bulk. `weight` is β times its area. */
export function lumped(weight: number, [a, b, g]: readonly number[], length: number): Lumped {
  return { conductance: (weight * a) / (b + a * length), supply: (weight * g) / (b + a * length) };
}

function addWall(problem: CheckedProblem, { grid, cut }: Geometry, wall: Wall, media: Media, found: Regions): void {
  const { beta, wallRatios } = media.cells;
  const fields = [wall.a, wall.b, wall.value].map((field) => sample(field, sideLattice(grid, wall.axis, wall.end)));
  const [area, direction] = [cellVolume(grid) / grid.spacing[wall.axis], 2 * wall.axis + wall.end];
  for (const [face, cell] of cellsBehind(grid, wall).entries()) {
    const region = found.regions[found.labels[cell] - 1];
    const [a, b, g] = fields.map((samples) => valueAt(samples, face));
    if (region.walls.at(-1)?.direction !== direction)
      region.walls.push({ direction, faces: [], conductance: 0, supply: 0 });
    const part = region.walls.at(-1)!;
    const weight = area * media.units[region.side] * valueAt(beta, cell) * (wallRatios?.[direction]?.[face] ?? 1);
    Object.assign(part, inParallel([part, lumped(weight, [a, b, g], longestSide(grid))]));
    part.faces.push(...faceIndices(problem, cell, direction, true));
    if (a !== 0 && !region.anchors.includes(part)) region.anchors.push(part);
    region.sharesInflow ||= g !== 0 && cut.firstPieces[cell] > 0;
  }
}

export function findRegions(problem: CheckedProblem, geometry: Geometry, media: Media): Regions {
  const { grid, cut } = geometry;
  const { box, sides, panels } = cut;
  const { labels, members } = connectedComponents(box, sides);
  const regions = members.map((cells, index): Region => {
    const side = sides[cells[0]];
    const reaction = lossIn(geometry, media, { side, cells }, 1);
    const volume = cellVolume(grid) * cells.length;
    return { side, label: index + 1, cells, volume, reaction, points: [], walls: [], anchors: [], sharesInflow: false };
  });
  for (const wall of problem.walls) addWall(problem, geometry, wall, media, { regions, labels });
  panels.pieces.forEach((pieces, side) => {
    pieces.forEach((piece, point) => {
      const region = regions[labels[cellOf(cut, nearestCentral(cut, piece))] - 1];
      if (region.side === side) region.points.push(point);
    });
  });
  return { regions, labels };
}

/** The integral over a region's cells of a term of the grid's equation, which is in its side's unit. */
export function integralOver(
  { grid }: Geometry,
  { units }: Media,
  { side, cells }: Pick<Region, 'side' | 'cells'>,
  termOf: (cell: number) => number,
): number {
  return cellVolume(grid) * units[side] * cells.reduce((sum, cell) => sum + termOf(cell), 0);
}

/** ∫σu over a region's cells. */
export function lossIn(geometry: Geometry, media: Media, region: Pick<Region, 'side' | 'cells'>, u: Samples): number {
  return integralOver(geometry, media, region, (cell) => valueAt(media.cells.sigma, cell) * valueAt(u, cell));
}

/** The integral of a function of the surface points, around a region. */
export function integralAround(
  { cut }: Geometry,
  { points }: Region,
  valueOf: (point: number) => number = () => 1,
): number {
  return sumOf(points, (point) => cut.panels.areas[point] * valueOf(point));
}

/** ∮β of a side, around a region. */
export function conductanceAround(geometry: Geometry, { limits }: Media, region: Region, side: number): number {
  return integralAround(geometry, region, (point) => limits[side].beta[point]);
}
