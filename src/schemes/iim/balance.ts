/**
 * The balance of a good conductor that no wall holds. Its level is set by its net flux, which is small. The interpolated
 * flux condition misses that flux by h² times the contrast, and gives the Schur complement an eigenvalue of 1/contrast.
 * So the mean of the condition around the conductor is replaced by the divergence theorem,
 *
 *     ∮ −β ∂u/∂n = ∫ (f − σu),
 *
 * with the flux taken on the poor side. The contrast also multiplies the errors of ∫f and ∮[β ∂u/∂n], so both integrals
 * are of higher order than the scheme.
 */
import { INSIDE } from '../../geometry/box.ts';
import { dot } from '../../geometry/surface-points.ts';
import { cellVolume } from '../../geometry/surface.ts';
import type { CheckedHostField } from '../../problem/checked.ts';
import type { SideTraces } from './conditions.ts';
import type { Jumps } from './jump-fit.ts';
import type { Media } from './media.ts';
import { integrateOverPanels } from './quadrature.ts';
import { conductanceAround, integralAround, type Region } from './regions.ts';
import { type Geometry, sampleGradient } from './sampling.ts';

/** Below this contrast the interpolated flux condition is as accurate as the balance. */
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
 * The sum over the cells misses three things: the volumes between the flat panels and the surface, the pieces that lie
 * across the surface from their cell's centre, and the midpoint rule's error ∫h²ΔF/24, which is ∮h²(∂F/∂n)/24.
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
  /** The regions that conduct far better than they leak. */
  readonly conductors: readonly Region[];
  /** Those of them whose balance is imposed. */
  readonly regions: readonly Region[];
  /** Those of them that a wall holds. */
  readonly anchored: readonly Region[];
  readonly #media: Media;
  readonly #leaks: readonly number[];
  readonly #geometry: Geometry;
  readonly #fluxJump: CheckedHostField;
  /** It is computed at its first use, since there may be no region to balance. */
  #quadrature: Quadrature | undefined;
  readonly #sigmaSlopes: readonly Float64Array[];

  constructor(geometry: Geometry, media: Media, regions: readonly Region[], fluxJump: CheckedHostField) {
    [this.#geometry, this.#media, this.#fluxJump] = [geometry, media, fluxJump];
    this.#sigmaSlopes = media.materials.map(({ sigma }, side) => sampleGradient(geometry, sigma, side));
    this.conductors = regions.filter(
      (region) => conductanceAround(geometry, media, region, region.side) > LEAST_CONTRAST * this.#leak(region),
    );
    const floating = this.conductors.filter(({ anchors, sharesInflow }) => anchors.size === 0 && !sharesInflow);
    this.anchored = this.conductors.filter(({ anchors }) => anchors.size > 0);
    // If the whole box floats, one balance follows from the others.
    const floats = regions.every((region) => region.anchors.size === 0 && region.reaction === 0);
    const weight = (region: Region): number => region.volume * media.units[region.side];
    const largest = regions.reduce((one, other) => (weight(other) > weight(one) ? other : one));
    this.regions = floating.filter((region) => !floats || region !== largest);
    this.#leaks = this.regions.map((region) => this.#leak(region));
  }

  /** ∮−β ∂u/∂n out of a region, from the other side's flux, less the part of ∫(f − σu) that the sum over its cells misses. */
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

  /**
   * Shifts the mismatch around each of `regions`, so that its mean is the excess of the outflow over the leak. `totals` has
   * ∫(f − σu) over the cells of each, the walls' inflow included.
   */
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

  /** A model of the totals for f = 0: a jump s in ∂u/∂n lowers u in a region by about its radius times the mean of s. */
  estimateTotals(slopes: Float64Array): Float64Array {
    return Float64Array.from(this.regions, (region) => {
      if (region.reaction === 0) return 0;
      const total = integralAround(this.#geometry, region, (point) => slopes[point]);
      return (region.reaction * this.#radius(region) * total) / integralAround(this.#geometry, region);
    });
  }

  get #integrals(): Quadrature {
    return (this.#quadrature ??= quadratureOf(this.#geometry, this.#fluxJump));
  }

  /** That of a ball with the same ratio of volume to area. */
  #radius(region: Region): number {
    return (this.#geometry.grid.dimension * region.volume) / integralAround(this.#geometry, region);
  }

  /** ∮β of the other side + radius·∫σ: about what a region loses if its level rises by its radius. */
  #leak(region: Region): number {
    const beyond = conductanceAround(this.#geometry, this.#media, region, 1 - region.side);
    return beyond + region.reaction * this.#radius(region);
  }
}
