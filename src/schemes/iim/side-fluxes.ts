/**
 * The total flux through each side of the box. In a good conductor that lies on a wall, the error of u is that of the
 * poor side, and the flux through the wall multiplies it by the contrast. So the total through the walls that hold it is
 * taken from the conductor's balance: it is ∫(f − σu), less what leaves through the surface and the other walls. If
 * those are several, the correction is shared out in proportion to their conductances.
 */
import { cellVolume } from '../../geometry/surface.ts';
import { valueAt } from '../../operator/coefficients.ts';
import { faceIndices, totalFluxes } from '../../operator/fluxes.ts';
import { cellsBehind } from '../../operator/wall-beta.ts';
import { sideNames } from '../../problem/grid.ts';
import { largestOf } from '../../problem/sample.ts';
import type { Report } from '../../solve/types.ts';
import type { Discretisation } from './discretise.ts';
import { conductanceAround, integralAround, type Region } from './regions.ts';
import { bodyFlux, sideValues } from './results.ts';
import { truncationOf } from './sampling.ts';
import type { SurfaceState } from './schur.ts';
import type { Sampled } from './source.ts';

/** Of the largest flux: a conductor on several sides that misses its balance by more draws a warning. */
const LARGEST_DEFICIT = 0.05;

interface Solved extends Sampled {
  readonly state: SurfaceState;
  /** u in the cells. It is read only where a conductor has a σ. */
  readonly values: () => Promise<Float64Array>;
}

/** A face on a wall, with the region behind it. The flux at `index` times `outwards` is what leaves the box there. */
type Visit = (region: Region, direction: number, index: number, outwards: number) => void;

function visitWalls({ problem, regions, labels }: Discretisation, visit: Visit): void {
  const { grid, walls } = problem;
  for (const wall of walls) {
    const [direction, outwards] = [
      2 * wall.axis + wall.end,
      ((2 * wall.end - 1) * cellVolume(grid)) / grid.spacing[wall.axis],
    ];
    for (const cell of cellsBehind(grid, wall)) {
      visit(regions[labels[cell] - 1], direction, faceIndices(problem, cell, direction, true)[0], outwards);
    }
  }
}

function shareOf({ anchors, walls }: Region, direction: number): number {
  return anchors.get(direction)!.conductance / walls.conductance;
}

/** Subtracts from the faces each conductor's total through the walls that hold it, and returns those totals. */
export function removeBalanced(
  discretisation: Discretisation,
  faces: Float64Array[],
  conductors: readonly Region[] = [],
): Map<Region, number> {
  const totals = new Map(conductors.map((region) => [region, 0]));
  if (totals.size === 0) return totals;
  const holds = (region: Region, direction: number): boolean => totals.has(region) && region.anchors.has(direction);
  visitWalls(discretisation, (region, direction, index, outwards) => {
    if (holds(region, direction)) totals.set(region, totals.get(region)! + outwards * faces[direction >> 1][index]);
  });
  visitWalls(discretisation, (region, direction, index, outwards) => {
    if (!holds(region, direction)) return;
    const part = (shareOf(region, direction) * totals.get(region)!) / region.anchors.get(direction)!.faces;
    // On one side alone the difference would only leave the rounding of huge numbers.
    faces[direction >> 1][index] = region.anchors.size === 1 ? 0 : faces[direction >> 1][index] - part / outwards;
  });
  return totals;
}

/** About the most that a conductor's fluxes can be off: the contrast times (h/L)² of what crosses its surface. */
function fluxErrorOf(discretisation: Discretisation, state: SurfaceState, region: Region): number {
  const { geometry, media } = discretisation;
  const { normalDerivatives } = sideValues(discretisation, state, 1 - region.side);
  const slope =
    integralAround(geometry, region, (point) => Math.abs(normalDerivatives[point])) / integralAround(geometry, region);
  return conductanceAround(geometry, media, region, region.side) * slope * truncationOf(geometry);
}

/** `faces` are the corrected fluxes on the sides. They are overwritten. */
export async function sideFluxes(
  discretisation: Discretisation,
  faces: Float64Array[],
  { state, source, cells, values }: Solved,
): Promise<Pick<Report, 'fluxes' | 'warnings'>> {
  const { problem, media, regions, balance } = discretisation;
  const removed = removeBalanced(discretisation, faces, balance?.anchored);
  const fluxes = totalFluxes(problem.grid, faces);
  if (problem.body) fluxes.body = bodyFlux(discretisation, state);
  if (!balance?.anchored.length) return { fluxes, warnings: [] };

  const u = balance.anchored.some(({ reaction }) => reaction > 0) ? await values() : 0;
  const gainIn = (cell: number): number => valueAt(cells, cell) - valueAt(media.cells.sigma, cell) * valueAt(u, cell);
  const outflows = new Float64Array(regions.length + 1);
  visitWalls(
    discretisation,
    ({ label }, direction, index, outwards) => (outflows[label] += outwards * faces[direction >> 1][index]),
  );
  const deficits = new Map<Region, number>();
  for (const region of balance.anchored) {
    const gain =
      region.cells.reduce((sum, cell) => sum + gainIn(cell), 0) * media.units[region.side] * cellVolume(problem.grid);
    const total = gain - outflows[region.label] - balance.outflow(region, state.mean, state.jumps, source);
    for (const direction of region.anchors.keys()) fluxes[sideNames[direction]]! += shareOf(region, direction) * total;
    deficits.set(region, total - removed.get(region)!);
  }

  const largest = largestOf(Float64Array.from(Object.values(fluxes)));
  const doubtful = balance.anchored.find(
    (region) =>
      region.anchors.size > 1 &&
      Math.max(Math.abs(deficits.get(region)!) / LARGEST_DEFICIT, fluxErrorOf(discretisation, state, region)) > largest,
  );
  if (!doubtful) return { fluxes, warnings: [] };
  const names = [...doubtful.anchors.keys()].sort().map((direction) => sideNames[direction]);
  const found = `A good conductor lies on the sides ${names.join(', ')}`;
  return { fluxes, warnings: [`${found}, and the method "iim" cannot tell its flux through each. Use "coupled".`] };
}
