/**
 * The total flux through each side of the box. In a good conductor that lies on a wall, the error of u is that of the
 * poor side, and the flux through the wall multiplies it by the contrast. So the total through the walls that hold it is
 * taken from the conductor's balance: it is ∫(f − σu), less what leaves through the surface and the other walls. If
 * those are several, they share the change as they share the hold.
 */
import { valueAt } from '../../operator/coefficients.ts';
import { totalFluxes } from '../../operator/fluxes.ts';
import type { Report } from '../../solve/types.ts';
import { cellBehind } from '../../operator/wall-beta.ts';
import { widestSpacing } from '../../geometry/surface-points.ts';
import { cellVolume } from '../../geometry/surface.ts';
import { product } from '../../multigrid/shape.ts';
import type { CheckedProblem } from '../../problem/checked.ts';
import { longestSide, sideNames } from '../../problem/grid.ts';
import { largestOf, type Samples } from '../../problem/sample.ts';
import type { Discretisation } from './discretise.ts';
import { conductanceAround, type Region } from './regions.ts';
import { sideValues } from './results.ts';
import type { SurfaceSource, SurfaceState } from './schur.ts';

/** Of the largest flux: a conductor on several sides that misses its balance by more draws a warning. */
const LARGEST_DEFICIT = 0.05;

export interface Answer {
  readonly state: SurfaceState;
  readonly source: SurfaceSource;
  /** f in the cells, in each side's unit. */
  readonly cells: Samples;
  /** u in the cells. It is read only where a conductor has a σ. */
  readonly values: () => Promise<Float64Array>;
}

type Sides = Pick<CheckedProblem, 'grid' | 'walls'>;

/** Calls back with each face of each wall: its direction, the cell behind it, and its place in the arrays of sides. */
function visitWalls({ grid, walls }: Sides, visit: (direction: number, cell: number, at: number) => void): void {
  for (const wall of walls) {
    const stride = product(grid.cells.slice(0, wall.axis));
    for (let face = 0; face < grid.cellCount / grid.cells[wall.axis]; face++) {
      const at = (face % stride) + stride * (wall.end + 2 * Math.floor(face / stride));
      visit(2 * wall.axis + wall.end, cellBehind(grid, wall, face), at);
    }
  }
}

/** What a flux on a side lets out of the box, for each unit of it. */
function outflowPerFlux({ grid }: Sides, direction: number): number {
  return ((direction & 1 ? 1 : -1) * cellVolume(grid)) / grid.spacing[direction >> 1];
}

function shareOf({ anchors, walls }: Region, direction: number): number {
  return anchors.get(direction)!.conductance / walls.conductance;
}

/** Takes from the faces what a balance replaces: each conductor's total through the walls that hold it. It returns those. */
export function removeBalanced(
  sides: Sides,
  { regions, labels, balance }: Discretisation,
  faces: Float64Array[],
  conductors = balance?.anchored,
): Map<Region, number> {
  const totals = new Map(conductors?.map((region) => [region, 0]));
  if (totals.size === 0) return totals;
  const visitAnchors = (visit: (region: Region, direction: number, fluxes: Float64Array, at: number) => void): void =>
    visitWalls(sides, (direction, cell, at) => {
      const region = regions[labels[cell] - 1];
      if (totals.has(region) && region.anchors.has(direction)) visit(region, direction, faces[direction >> 1], at);
    });
  visitAnchors((region, direction, fluxes, at) =>
    totals.set(region, totals.get(region)! + outflowPerFlux(sides, direction) * fluxes[at]),
  );
  visitAnchors((region, direction, fluxes, at) => {
    const part = (shareOf(region, direction) * totals.get(region)!) / region.anchors.get(direction)!.faces;
    // On one side alone the difference would only leave the rounding of huge numbers.
    fluxes[at] = region.anchors.size === 1 ? 0 : fluxes[at] - part / outflowPerFlux(sides, direction);
  });
  return totals;
}

/** For each region, ∫(f − σu) over its cells less what the faces let out of it. */
async function gainsOf(sides: Sides, discretisation: Discretisation, faces: Float64Array[], answer: Answer) {
  const { regions, labels, media, balance } = discretisation;
  const volume = cellVolume(sides.grid);
  const gains = new Float64Array(regions.length);
  const values = balance!.anchored.some(({ reaction }) => reaction > 0) ? await answer.values() : 0;
  labels.forEach((label, cell) => {
    const gain = valueAt(answer.cells, cell) - valueAt(media.cells.sigma, cell) * valueAt(values, cell);
    gains[label - 1] += gain * media.units[regions[label - 1].side] * volume;
  });
  visitWalls(sides, (direction, cell, at) => {
    gains[labels[cell] - 1] -= outflowPerFlux(sides, direction) * faces[direction >> 1][at];
  });
  return gains;
}

/** About the most that a conductor's fluxes can be off: the contrast times (h/L)² of what crosses its surface. */
function truncationOf(discretisation: Discretisation, state: SurfaceState, region: Region): number {
  const { geometry, media } = discretisation;
  const { areas } = geometry.cut.panels;
  const { normalDerivatives } = sideValues(discretisation, state, 1 - region.side);
  const sumOf = (valueOf: (point: number) => number): number =>
    region.points.reduce((sum, point) => sum + areas[point] * valueOf(point), 0);
  const slope = sumOf((point) => Math.abs(normalDerivatives[point])) / sumOf(() => 1);
  const share = (widestSpacing(geometry.cut.box) / longestSide(geometry.grid)) ** 2;
  return conductanceAround(geometry, media, region, region.side) * slope * share;
}

/** `faces` are the corrected fluxes on the sides. They are spoilt. */
export async function sideFluxes(
  sides: Sides,
  discretisation: Discretisation,
  faces: Float64Array[],
  answer: Answer,
): Promise<Pick<Report, 'fluxes' | 'warnings'>> {
  const { balance } = discretisation;
  const { state, source } = answer;
  const removed = removeBalanced(sides, discretisation, faces);
  const fluxes = totalFluxes(sides.grid, faces);
  if (!balance?.anchored.length) return { fluxes, warnings: [] };

  const gains = await gainsOf(sides, discretisation, faces, answer);
  const deficits = new Map<Region, number>();
  for (const region of balance.anchored) {
    const total = gains[region.label - 1] - balance.outflow(region, state.mean, state.jumps, source);
    for (const direction of region.anchors.keys()) fluxes[sideNames[direction]]! += shareOf(region, direction) * total;
    deficits.set(region, total - removed.get(region)!);
  }

  const largest = largestOf(Float64Array.from(Object.values(fluxes)));
  const doubtful = balance.anchored.find(
    (region) =>
      region.anchors.size > 1 &&
      Math.max(Math.abs(deficits.get(region)!) / LARGEST_DEFICIT, truncationOf(discretisation, state, region)) >
        largest,
  );
  if (!doubtful) return { fluxes, warnings: [] };
  const names = [...doubtful.anchors.keys()].sort().map((direction) => sideNames[direction]);
  const found = `A good conductor lies on the sides ${names.join(', ')}`;
  return { fluxes, warnings: [`${found}, and the method "iim" cannot tell its flux through each. Use "coupled".`] };
}
