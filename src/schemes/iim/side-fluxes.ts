/**
 * The total flux through each side of the box. In a good conductor that lies on a wall, the error of u is that of the
 * poor side, and the flux through the wall multiplies it by the contrast. So the total through the walls that hold it is
 * taken from the conductor's balance: it is ∫(f − σu), less what leaves through the surface and the other walls. If
 * those are several, the correction is shared out in proportion to their conductances.
 */
import { cellVolume } from '../../geometry/surface.ts';
import { valueAt } from '../../operator/coefficients.ts';
import { type FluxesOf, totalFluxes } from '../../operator/fluxes.ts';
import { mapReadout } from '../../operator/transfer.ts';
import type { Grid } from '../../problem/checked.ts';
import { sideNames } from '../../problem/grid.ts';
import { largestOf } from '../../problem/sample.ts';
import type { Report } from '../../solve/types.ts';
import type { Discretisation } from './discretise.ts';
import { truncationOf } from './geometry.ts';
import {
  conductanceAround,
  integralAround,
  integralOver,
  lossIn,
  type Region,
  sumOf,
  type WallPart,
} from './regions.ts';
import { bodyFlux, inUnits, sideValues } from './results.ts';
import type { Sampled } from './source.ts';
import type { SurfaceState } from './state.ts';

/** Of the largest flux: a conductor on several sides that misses its balance by more draws a warning. */
const LARGEST_DEFICIT = 0.05;

/** A face's flux times this is what leaves the box through it. */
function outwardArea(grid: Grid, direction: number): number {
  return ((direction & 1 ? 1 : -1) * cellVolume(grid)) / grid.spacing[direction >> 1];
}

function outflowThrough(grid: Grid, fluxes: Float64Array[], parts: readonly WallPart[]): number {
  return sumOf(
    parts,
    ({ direction, faces }) => outwardArea(grid, direction) * sumOf(faces, (face) => fluxes[direction >> 1][face]),
  );
}

function shareOf({ anchors }: Region, part: WallPart): number {
  return part.conductance / sumOf(anchors, ({ conductance }) => conductance);
}

/** Subtracts from the fluxes a conductor's total through its Dirichlet and Robin walls, and returns that total. */
function removeTotal(grid: Grid, fluxes: Float64Array[], region: Region): number {
  const total = outflowThrough(grid, fluxes, region.anchors);
  for (const part of region.anchors) {
    const ofAxis = fluxes[part.direction >> 1];
    const each = (shareOf(region, part) * total) / part.faces.length / outwardArea(grid, part.direction);
    // On one side alone the difference would only leave the rounding of huge numbers.
    for (const face of part.faces) ofAxis[face] = region.anchors.length === 1 ? 0 : ofAxis[face] - each;
  }
  return total;
}

/** The fluxes on the sides by which a solve judges its error: over the smaller β, and without those from a balance. */
export function comparedFluxes(discretisation: Discretisation, ofGrid: FluxesOf): FluxesOf {
  const { geometry, media, balance } = discretisation;
  const units = media.units.map((unit) => unit / Math.min(...media.units));
  return (part) =>
    mapReadout(ofGrid(part, true), (faces) => {
      const scaled = inUnits(discretisation, units, faces, true);
      // The totals of u itself are the scale for their errors, so a conductor on several sides keeps them.
      for (const region of balance?.anchored ?? [])
        if (part.time === null || region.anchors.length === 1) removeTotal(geometry.grid, scaled, region);
      return scaled;
    });
}

/** About the most that a conductor's fluxes can be off: the contrast times (h/L)² of what crosses its surface. */
function fluxErrorOf(discretisation: Discretisation, state: SurfaceState, region: Region): number {
  const { geometry, media } = discretisation;
  const { normalDerivatives } = sideValues(discretisation, state, 1 - region.side);
  const slope =
    integralAround(geometry, region, (point) => Math.abs(normalDerivatives[point])) / integralAround(geometry, region);
  return conductanceAround(geometry, media, region, region.side) * slope * truncationOf(geometry);
}

/** `faces` are the corrected fluxes on the sides. They are overwritten. u is read only if a conductor has a σ. */
export async function sideFluxes(
  discretisation: Discretisation,
  faces: Float64Array[],
  state: SurfaceState,
  { source, cells }: Sampled,
  values: () => Promise<Float64Array>,
): Promise<Pick<Report, 'fluxes' | 'warnings'>> {
  const { problem, geometry, media, balance } = discretisation;
  const { grid } = problem;
  const conductors = balance?.anchored ?? [];
  const removed = conductors.map((region) => removeTotal(grid, faces, region));
  const fluxes = totalFluxes(grid, faces);
  if (problem.body) fluxes.body = bodyFlux(discretisation, state);

  const u = conductors.some(({ reaction }) => reaction > 0) ? await values() : 0;
  const deficits = conductors.map((region, entry) => {
    const gain =
      integralOver(geometry, media, region, (cell) => valueAt(cells, cell)) - lossIn(geometry, media, region, u);
    const total =
      gain - outflowThrough(grid, faces, region.walls) - balance!.outflow(region, state.mean, state.jumps, source);
    for (const part of region.anchors) fluxes[sideNames[part.direction]]! += shareOf(region, part) * total;
    return Math.abs(total - removed[entry]);
  });

  const largest = largestOf(Float64Array.from(Object.values(fluxes)));
  const doubtful = conductors.find(
    (region, entry) =>
      region.anchors.length > 1 &&
      Math.max(deficits[entry] / LARGEST_DEFICIT, fluxErrorOf(discretisation, state, region)) > largest,
  );
  if (!doubtful) return { fluxes, warnings: [] };
  const found = `A good conductor lies on the sides ${doubtful.anchors.map(({ direction }) => sideNames[direction]).join(', ')}`;
  return { fluxes, warnings: [`${found}, and the method "iim" cannot tell its flux through each. Use "coupled".`] };
}
