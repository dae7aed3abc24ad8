/** What a lumped model, with one value of u for each region, says about the level of the solution. */
import { valueAt } from '../../operator/coefficients.ts';
import { INSIDE, OUTSIDE } from '../../geometry/box.ts';
import { longestSide } from '../../problem/grid.ts';
import type { Samples } from '../../problem/sample.ts';
import type { Discretisation } from './discretise.ts';
import { truncationOf } from './geometry.ts';
import { conductanceAround, inParallel, integralOver, lumped, type Lumped, type Region, sumOf } from './regions.ts';

type Parts = Omit<Discretisation, 'warnings'>;

/** A warning needs a region whose own conductance is this many times that which fixes its level… */
const LEAST_WEAKNESS = 10;
/** …and a level that may be off by this share of the range of u. */
const LEAST_SHARE = 0.1;
/** The scheme loses about this times (h/L)² of the flux that crosses the surface. */
const LOSS = 10;

/** The lumped condition of these regions: their walls, their σ and a body together. */
function lumpedOf({ geometry, media, condition: { robinAt } }: Parts, regions: readonly Region[]): Lumped {
  const onBody = (point: number): Lumped[] => {
    const weight = geometry.cut.panels.areas[point] * media.limits[OUTSIDE].beta[point];
    return robinAt ? [lumped(weight, robinAt(point), longestSide(geometry.grid))] : [];
  };
  return inParallel(
    regions.flatMap(({ walls, reaction, points }) => [
      ...walls,
      { conductance: reaction, supply: 0 },
      ...points.flatMap(onBody),
    ]),
  );
}

/**
 * The levels of u in the fill of a body, and around it. Their difference is added to the jump in u, and the fill gets the
 * source σ·level. Otherwise an offset of u would make the fill vary by as much, and the truncation error of that would
 * reach the outside. `source` is that of the cells, in each side's unit.
 */
export function bodyLevels(discretisation: Discretisation, source: Samples): { fill: number; around: number } {
  const { geometry, media, regions } = discretisation;
  const [inside, outside] = [INSIDE, OUTSIDE].map((side) => regions.filter((region) => region.side === side));
  const { conductance, supply } = lumpedOf(discretisation, outside);
  const total = sumOf(outside, (region) => integralOver(geometry, media, region, (cell) => valueAt(source, cell)));
  const around = conductance && (supply + total) / conductance;
  const ofFill = inParallel(inside.flatMap(({ walls }) => walls));
  return { fill: ofFill.conductance > 0 ? ofFill.supply / ofFill.conductance : around, around };
}

/**
 * The largest ratio of a conductance within a part of the box to the conductance that holds its level. The parts are the
 * regions around a body; or the regions whose balance is not imposed, and the whole box.
 */
function weaknessOf(parts: Parts): number {
  const { geometry, media, condition, regions, balance } = parts;
  const around = (region: Region, side: number): number =>
    conductanceAround(geometry, media, region, side) / longestSide(geometry.grid);
  const over = (own: number, outer: number): number => outer && own / outer;
  const ownOver = (region: Region, leak: number): number =>
    over(around(region, region.side), lumpedOf(parts, [region]).conductance + leak);
  const largest = (values: readonly number[]): number => values.reduce((most, value) => Math.max(most, value), 0);
  if (condition.robinAt) return largest(regions.map((region) => (region.side === OUTSIDE ? ownOver(region, 0) : 0)));
  const unbalanced = regions.filter((region) => !balance?.regions.includes(region));
  const poorer = largest(regions.map((region) => Math.min(around(region, INSIDE), around(region, OUTSIDE))));
  const whole = over(poorer, lumpedOf(parts, regions).conductance);
  return largest([whole, ...unbalanced.map((region) => ownOver(region, around(region, 1 - region.side)))]);
}

/** The flux that the scheme loses moves a level by that flux over the conductance that fixes it. */
export function levelWarnings(parts: Parts): string[] {
  const weakness = parts.media.sigmaFactor * weaknessOf(parts);
  const share = LOSS * weakness * truncationOf(parts.geometry);
  if (weakness < LEAST_WEAKNESS || share < LEAST_SHARE) return [];
  return [
    'Only a weak σ, a weak Robin condition or a poor conductor holds the level of u. The method "iim" is not ' +
      `conservative, so that level may be off by ${share.toPrecision(1)} times the range of u. Use the method "auto".`,
  ];
}
