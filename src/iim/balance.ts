/**
 * A region that conducts far better than what surrounds it, and that no wall holds, has its level set by a small net
 * flux. The interpolated fluxes would miss that by h² times the contrast, and leave the Schur complement an eigenvalue
 * of 1/contrast. So the mean of the flux condition around such a region is replaced by the divergence theorem:
 * what leaves it is ∫(f − σu).
 */
import { INSIDE } from '../geometry/box.ts';
import { dot } from '../geometry/surface-points.ts';
import { cellVolume } from '../geometry/surface.ts';
import type { SideTraces } from './conditions.ts';
import type { Jumps } from './jump-fit.ts';
import type { Media } from './media.ts';
import type { Region } from './regions.ts';
import { type Geometry, sampleNormalSlope } from './sampling.ts';

/** Below this contrast there is nothing to gain. */
export const LEAST_CONTRAST = 3;

/** The terms that do not depend on the unknown. */
export interface BalanceData {
  /** f and ∂f/∂n on each side, at the points. */
  readonly sides: readonly Float64Array[];
  readonly slopes: readonly Float64Array[];
  readonly fluxJumps: Float64Array;
}

/** The integral of F over the inside exceeds the sum over its cells by Σ volume·F + moment·∂F/∂n, over the points. */
interface Slivers {
  readonly volumes: Float64Array;
  readonly moments: Float64Array;
}

/** Pieces across the surface from their cell's centre, and the midpoint rule's error, h²ΔF/24, by Gauss's theorem. */
function sliversOf({ grid, cut: { patches, pieces, sides }, points: { normals } }: Geometry): Slivers {
  const { spacing } = grid;
  const stretched = normals.map((part, at) => part * spacing[at % 3]);
  const moments = patches.areas.map((area, point) => (area * dot(stretched, 3 * point, stretched, 3 * point)) / 24);
  const volumes = new Float64Array(moments.length);
  const counted = new Uint8Array(pieces.cells.length);
  patches.pieces.forEach((ofSide, side) =>
    ofSide.forEach((piece, point) => {
      if (counted[piece] || sides[pieces.cells[piece]] === side) return;
      counted[piece] = 1;
      const volume = (side === INSIDE ? 1 : -1) * pieces.volumes[piece] * cellVolume(grid);
      const along = (offsets: Float64Array, index: number): number => dot(offsets, 3 * index, stretched, 3 * point);
      volumes[point] += volume;
      moments[point] += volume * (along(pieces.centroids, piece) - along(patches.offsets, point));
    }),
  );
  return { volumes, moments };
}

export class Balance {
  readonly regions: readonly Region[];
  readonly #media: Media;
  readonly #areas: Float64Array;
  readonly #dimension: number;
  readonly #leaks: readonly number[];
  readonly #slivers: Slivers;
  readonly #sigmaSlopes: readonly Float64Array[];

  constructor(geometry: Geometry, media: Media, regions: readonly Region[]) {
    [this.#media, this.#areas, this.#dimension] = [media, geometry.cut.patches.areas, geometry.grid.dimension];
    this.#slivers = sliversOf(geometry);
    this.#sigmaSlopes = media.materials.map(({ sigma }, side) => sampleNormalSlope(geometry, sigma, side));
    const stiff = regions.filter((region) => {
      const own = this.#conductance(region, region.side);
      return !region.isAnchored && !region.sharesInflow && own > LEAST_CONTRAST * this.#leak(region);
    });
    // If the whole box floats, one balance follows from the others.
    const floats = regions.every((region) => !region.isAnchored && region.sink === 0);
    const weight = (region: Region): number => region.volume * media.units[region.side];
    const largest = regions.reduce((one, other) => (weight(other) > weight(one) ? other : one));
    this.regions = stiff.filter((region) => !floats || region !== largest);
    this.#leaks = this.regions.map((region) => this.#leak(region));
  }

  /** `totals` has ∫(f − σu) over the cells of each of `regions`, the walls' inflow included. */
  impose(mismatch: Float64Array, totals: Float64Array, mean: SideTraces, jumps: Jumps, data?: BalanceData): void {
    const { limits } = this.#media;
    this.regions.forEach((region, entry) => {
      const [own, other] = [limits[region.side], limits[1 - region.side]];
      const outwards = region.side === INSIDE ? 1 : -1;
      let [excess, interpolated, weights] = [-totals[entry], 0, 0];
      for (const point of region.points) {
        const area = this.#areas[point];
        const value = mean.values[point] - (outwards * jumps.values[point]) / 2;
        const slopeBeyond = outwards * mean.slopes[point] + jumps.slopes[point] / 2;
        const slope = mean.slopes[point] - (outwards * jumps.slopes[point]) / 2;
        const [sigma, sigmaSlope] = [own.decay[point] * own.beta[point], this.#sigmaSlopes[region.side][point]];
        const made = (data?.sides[region.side][point] ?? 0) - sigma * value;
        const madeSlope = (data?.slopes[region.side][point] ?? 0) - sigma * slope - sigmaSlope * value;
        excess += area * ((data?.fluxJumps[point] ?? 0) - other.beta[point] * slopeBeyond);
        excess -= outwards * (this.#slivers.volumes[point] * made + this.#slivers.moments[point] * madeSlope);
        const weight = area * (own.beta[point] + other.beta[point]);
        interpolated += weight * mismatch[point];
        weights += weight;
      }
      const shift = excess / this.#leaks[entry] - interpolated / weights;
      for (const point of region.points) mismatch[point] += shift;
    });
  }

  /** Roughly the totals that a jump in ∂u/∂n makes with no source: it lowers a region by its radius times that. */
  estimateTotals(slopes: Float64Array): Float64Array {
    return Float64Array.from(this.regions, ({ points, sink, volume }) => {
      if (sink === 0) return 0;
      const sumOf = (valueOf: (point: number) => number): number =>
        points.reduce((sum, point) => sum + this.#areas[point] * valueOf(point), 0);
      return (sink * this.#dimension * volume * sumOf((point) => slopes[point])) / sumOf(() => 1) ** 2;
    });
  }

  /** ∮β of a side, around a region. */
  #conductance({ points }: Region, side: number): number {
    return points.reduce((sum, point) => sum + this.#areas[point] * this.#media.limits[side].beta[point], 0);
  }

  /** About what a region loses if its level rises by its radius. */
  #leak(region: Region): number {
    const area = region.points.reduce((sum, point) => sum + this.#areas[point], 0);
    return this.#conductance(region, 1 - region.side) + (region.sink * this.#dimension * region.volume) / area;
  }
}
