/**
 * The flux balance of a floating good conductor. Its level is set by its net flux, which is small. The interpolated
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
import type { Geometry } from './geometry.ts';
import type { Jumps } from './jump-fit.ts';
import { meanOf, type Media } from './media.ts';
import { integrateOverPanels } from './quadrature.ts';
import { conductanceAround, integralAround, type Region, sumOf } from './regions.ts';
import { sampleGradient } from './sampling.ts';
import type { SurfaceSource } from './source.ts';

/** Below this contrast the interpolated flux condition is as accurate as the balance. */
export const LEAST_CONTRAST = 3;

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
  /** The regions whose own conductance is far above their leakage. */
  readonly conductors: readonly Region[];
  /** Those of them whose balance is imposed. */
  readonly regions: readonly Region[];
  /** Those of them that lie on a Dirichlet or Robin wall. */
  readonly anchored: readonly Region[];
  readonly #media: Media;
  readonly #leaks: readonly number[];
  /** ∫σ/β over the box, or Infinity if a wall fixes the level. */
  readonly #absorption: number;
  readonly #geometry: Geometry;
  readonly #fluxJump: CheckedHostField;
  /** It is computed at its first use, since there may be no region to balance. */
  #quadrature: Quadrature | undefined;
  readonly #sigmaSlopes: readonly Float64Array[];

  constructor(geometry: Geometry, media: Media, regions: readonly Region[], fluxJump: CheckedHostField) {
    [this.#geometry, this.#media, this.#fluxJump] = [geometry, media, fluxJump];
    this.#sigmaSlopes = media.materials.map(({ sigma }, side) =>
      sampleGradient(geometry, sigma, side, 'finite').map((slope) => media.sigmaFactor * slope),
    );
    this.conductors = regions.filter(
      (region) => conductanceAround(geometry, media, region, region.side) > LEAST_CONTRAST * this.#leak(region),
    );
    const floating = this.conductors.filter(({ anchors, sharesInflow }) => anchors.length === 0 && !sharesInflow);
    this.anchored = this.conductors.filter(({ anchors }) => anchors.length > 0);
    // If the whole box floats, one balance follows from the others.
    const floats = regions.every((region) => region.anchors.length === 0 && region.reaction === 0);
    const weight = (region: Region): number => region.volume * media.units[region.side];
    const largest = regions.reduce((one, other) => (weight(other) > weight(one) ? other : one));
    this.regions = floating.filter((region) => !floats || region !== largest);
    this.#absorption = sumOf(regions, ({ anchors, reaction, side }) =>
      anchors.length > 0 ? Infinity : reaction / meanOf(media.limits[side].beta),
    );
    this.#leaks = this.regions.map((region) => this.#leak(region));
  }

  /**
   * ∮−β ∂u/∂n out of a region, taken on the other side. The balance sums f − σu over whole cells, so what that sum misses
   * near the surface is subtracted here.
   */
  outflow(region: Region, mean: SideTraces, jumps: Jumps, data?: SurfaceSource): number {
    const [own, other] = [this.#media.limits[region.side], this.#media.limits[1 - region.side]];
    const { normals } = this.#geometry.points;
    const { areas, fluxJumps, volumes, moments } = this.#integrals;
    const outwards = region.side === INSIDE ? 1 : -1;
    return region.points.reduce((sum, point) => {
      const value = mean.values[point] - (outwards * jumps.values[point]) / 2;
      const slopeBeyond = outwards * mean.slopes[point] + jumps.slopes[point] / 2;
      const slope = mean.slopes[point] - (outwards * jumps.slopes[point]) / 2;
      const missed = (height: number, gradients: Float64Array): number =>
        volumes[point] * height + dot(moments, 3 * point, gradients, 3 * point);
      const sigma = own.decay[point] * own.beta[point];
      const source = data ? missed(data.sides[region.side][point], data.slopes[region.side]) : 0;
      const reaction = value * missed(sigma, this.#sigmaSlopes[region.side]) + sigma * slope * missed(0, normals);
      const crossing = (data ? fluxJumps[point] : 0) - areas[point] * other.beta[point] * slopeBeyond;
      return sum + crossing - outwards * (source - reaction);
    }, 0);
  }

  /**
   * Shifts the mismatch around each of `regions`, so that its mean is the error of the balance over the leakage. `losses`
   * has ∫σu over the cells of each.
   */
  impose(mismatch: Float64Array, losses: Float64Array, mean: SideTraces, jumps: Jumps, data?: SurfaceSource): void {
    const [inside, outside] = this.#media.limits;
    this.regions.forEach((region, entry) => {
      let [interpolated, weights] = [0, 0];
      for (const point of region.points) {
        const weight = this.#integrals.areas[point] * (inside.beta[point] + outside.beta[point]);
        interpolated += weight * mismatch[point];
        weights += weight;
      }
      const excess = this.outflow(region, mean, jumps, data) + losses[entry] - (data?.supplies[entry] ?? 0);
      const shift = excess / this.#leaks[entry] - interpolated / weights;
      for (const point of region.points) mismatch[point] += shift;
    });
  }

  /**
   * A model of ∫σu for f = 0. A jump s in ∂u/∂n lowers u in a region by about its radius times the mean of s. If no wall
   * fixes the level, it lowers u in the whole box by ∮s/∫(σ/β) as well.
   */
  estimateLosses(slopes: Float64Array): Float64Array {
    const { areas } = this.#geometry.cut.panels;
    const ofBox = dot(areas, 0, slopes, 0, areas.length) / this.#absorption;
    return Float64Array.from(this.regions, (region) => {
      if (region.reaction === 0) return 0;
      const mean =
        integralAround(this.#geometry, region, (point) => slopes[point]) / integralAround(this.#geometry, region);
      return -region.reaction * (this.#radius(region) * mean + ofBox);
    });
  }

  get #integrals(): Quadrature {
    return (this.#quadrature ??= quadratureOf(this.#geometry, this.#fluxJump));
  }

  /** The radius of a ball with the same ratio of volume to area. */
  #radius(region: Region): number {
    return (this.#geometry.grid.dimension * region.volume) / integralAround(this.#geometry, region);
  }

  /** The leakage, ∮β of the other side + radius·∫σ, is about what a region loses if its level rises by its radius. */
  #leak(region: Region): number {
    const beyond = conductanceAround(this.#geometry, this.#media, region, 1 - region.side);
    return beyond + region.reaction * this.#radius(region);
  }
}
