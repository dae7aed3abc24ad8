/**
 * A region that conducts far better than what surrounds it, and that no wall holds, has its level set by a small net
 * flux. The interpolated fluxes would miss that by h² times the contrast, and leave the Schur complement an eigenvalue
 * of 1/contrast. So the mean of the flux condition around such a region is replaced by the divergence theorem:
 * what leaves it is ∫(f − σu). The contrast multiplies the errors of ∫f and ∮[β ∂u/∂n] too, and those change
 * erratically with how the surface cuts the cells, so both integrals are of higher order than the scheme.
 */
import { INSIDE } from '../../geometry/box.ts';
import { dot } from '../../geometry/surface-points.ts';
import { cellVolume } from '../../geometry/surface.ts';
import type { CheckedHostField } from '../../problem/checked.ts';
import type { SideTraces } from './conditions.ts';
import type { Jumps } from './jump-fit.ts';
import type { Media } from './media.ts';
import { integrateOverPanels } from './quadrature.ts';
import { conductanceAround, type Region } from './regions.ts';
import { type Geometry, sampleGradient } from './sampling.ts';

/** Below this contrast there is nothing to gain. */
export const LEAST_CONTRAST = 3;

/** The terms that do not depend on the unknown. */
export interface BalanceData {
  /** f and ∇f on each side, at the points. */
  readonly sides: readonly Float64Array[];
  readonly slopes: readonly Float64Array[];
}

/** The integral of F over the inside exceeds the sum over its cells by Σ volume·F + moment·∇F, over the points. */
interface Quadrature {
  readonly volumes: Float64Array;
  readonly moments: Float64Array;
  /** The curved panels' areas, and the integrals of [β ∂u/∂n] over them. */
  readonly areas: Float64Array;
  readonly fluxJumps: Float64Array;
}

/**
 * The volumes between the facets and the surface, the pieces across the facets from their cell's centre, and the
 * midpoint rule's error, h²ΔF/24, by Gauss's theorem.
 */
function quadratureOf(geometry: Geometry, fluxJump: CheckedHostField): Quadrature {
  const { grid, points } = geometry;
  const { panels, pieces, sides } = geometry.cut;
  const { areas, volumes, totals } = integrateOverPanels(geometry, fluxJump);
  const { spacing } = grid;
  const moments = points.normals.map((part, at) => (areas[Math.floor(at / 3)] * part * spacing[at % 3] ** 2) / 24);
  const counted = new Uint8Array(pieces.cells.length);
  panels.pieces.forEach((ofSide, side) =>
    ofSide.forEach((piece, point) => {
      if (counted[piece] || sides[pieces.cells[piece]] === side) return;
      counted[piece] = 1;
      const volume = (side === INSIDE ? 1 : -1) * pieces.volumes[piece] * cellVolume(grid);
      volumes[point] += volume;
      for (let axis = 0, at = 3 * point; axis < 3; axis++, at++)
        moments[at] += volume * (pieces.centroids[3 * piece + axis] - panels.offsets[at]) * spacing[axis];
    }),
  );
  return { volumes, moments, areas, fluxJumps: totals };
}

export class Balance {
  /** Those whose balance is imposed. */
  readonly regions: readonly Region[];
  /** The good conductors that a wall holds. */
  readonly anchored: readonly Region[];
  readonly #media: Media;
  readonly #areas: Float64Array;
  readonly #dimension: number;
  readonly #leaks: readonly number[];
  readonly #geometry: Geometry;
  readonly #fluxJump: CheckedHostField;
  /** It waits for the first use, as there may be no region to balance. */
  #quadrature: Quadrature | undefined;
  readonly #sigmaSlopes: readonly Float64Array[];

  constructor(geometry: Geometry, media: Media, regions: readonly Region[], fluxJump: CheckedHostField) {
    [this.#media, this.#areas, this.#dimension] = [media, geometry.cut.panels.areas, geometry.grid.dimension];
    [this.#geometry, this.#fluxJump] = [geometry, fluxJump];
    this.#sigmaSlopes = media.materials.map(({ sigma }, side) => sampleGradient(geometry, sigma, side));
    const conductors = regions.filter(
      (region) => conductanceAround(geometry, media, region, region.side) > LEAST_CONTRAST * this.#leak(region),
    );
    const stiff = conductors.filter(({ anchors, sharesInflow }) => anchors.size === 0 && !sharesInflow);
    this.anchored = conductors.filter(({ anchors }) => anchors.size > 0);
    // If the whole box floats, one balance follows from the others.
    const floats = regions.every((region) => region.anchors.size === 0 && region.reaction === 0);
    const weight = (region: Region): number => region.volume * media.units[region.side];
    const largest = regions.reduce((one, other) => (weight(other) > weight(one) ? other : one));
    this.regions = stiff.filter((region) => !floats || region !== largest);
    this.#leaks = this.regions.map((region) => this.#leak(region));
  }

  /** What leaves a region through the surface, by the other side's flux, less what its cells miss of ∫(f − σu). */
  outflow(region: Region, mean: SideTraces, jumps: Jumps, data?: BalanceData): number {
    const [own, other] = [this.#media.limits[region.side], this.#media.limits[1 - region.side]];
    const { normals } = this.#geometry.points;
    const { areas, fluxJumps, volumes, moments } = this.#integrals;
    const outwards = region.side === INSIDE ? 1 : -1;
    return region.points.reduce((sum, point) => {
      const value = mean.values[point] - (outwards * jumps.values[point]) / 2;
      const slopeBeyond = outwards * mean.slopes[point] + jumps.slopes[point] / 2;
      const slope = mean.slopes[point] - (outwards * jumps.slopes[point]) / 2;
      const over = (height: number, gradients: Float64Array): number =>
        volumes[point] * height + dot(moments, 3 * point, gradients, 3 * point);
      const sigma = own.decay[point] * own.beta[point];
      const made = data ? over(data.sides[region.side][point], data.slopes[region.side]) : 0;
      const lost = value * over(sigma, this.#sigmaSlopes[region.side]) + sigma * slope * over(0, normals);
      const crossing = (data ? fluxJumps[point] : 0) - areas[point] * other.beta[point] * slopeBeyond;
      return sum + crossing - outwards * (made - lost);
    }, 0);
  }

  /** `totals` has ∫(f − σu) over the cells of each of `regions`, the walls' inflow included. */
  impose(mismatch: Float64Array, totals: Float64Array, mean: SideTraces, jumps: Jumps, data?: BalanceData): void {
    const [inside, outside] = this.#media.limits;
    this.regions.forEach((region, entry) => {
      let [interpolated, weights] = [0, 0];
      for (const point of region.points) {
        const weight = this.#integrals.areas[point] * (inside.beta[point] + outside.beta[point]);
        interpolated += weight * mismatch[point];
        weights += weight;
      }
      const excess = this.outflow(region, mean, jumps, data) - totals[entry];
      const shift = excess / this.#leaks[entry] - interpolated / weights;
      for (const point of region.points) mismatch[point] += shift;
    });
  }

  /** Roughly the totals that a jump in ∂u/∂n makes with no source: it lowers a region by its radius times that. */
  estimateTotals(slopes: Float64Array): Float64Array {
    return Float64Array.from(this.regions, ({ points, reaction, volume }) => {
      if (reaction === 0) return 0;
      const sumOf = (valueOf: (point: number) => number): number =>
        points.reduce((sum, point) => sum + this.#areas[point] * valueOf(point), 0);
      return (reaction * this.#dimension * volume * sumOf((point) => slopes[point])) / sumOf(() => 1) ** 2;
    });
  }

  get #integrals(): Quadrature {
    return (this.#quadrature ??= quadratureOf(this.#geometry, this.#fluxJump));
  }

  /** About what a region loses if its level rises by its radius. */
  #leak(region: Region): number {
    const area = region.points.reduce((sum, point) => sum + this.#areas[point], 0);
    const beyond = conductanceAround(this.#geometry, this.#media, region, 1 - region.side);
    return beyond + (region.reaction * this.#dimension * region.volume) / area;
  }
}
