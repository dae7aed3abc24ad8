/** What a lumped model, with one value of u for each region, says about the level of the solution. */
import { valueAt } from '../../operator/coefficients.ts';
import { INSIDE, OUTSIDE } from '../../geometry/box.ts';
import { cellVolume } from '../../geometry/surface.ts';
import { longestSide } from '../../problem/grid.ts';
import type { Samples } from '../../problem/sample.ts';
import type { Discretisation } from './discretise.ts';
import { addHold, conductanceAround, type Hold, type Region } from './regions.ts';
import { truncationOf } from './sampling.ts';

type Parts = Omit<Discretisation, 'warnings'>;

/** A warning needs a region whose own conductance is this many times that of its hold… */
const LEAST_WEAKNESS = 10;
/** …and a level that may be off by this share of the range of u. */
const LEAST_SHARE = 0.1;
/** The scheme loses about this times (h/L)² of the flux that crosses the surface. */
const LOSS = 10;

/** The sum of what holds these regions: their walls, their σ and a body. */
function holdOf({ geometry, media, condition }: Parts, regions: readonly Region[]): Hold {
  const hold = { conductance: 0, supply: 0 };
  for (const { walls, reaction, points } of regions) {
    hold.conductance += walls.conductance + reaction;
    hold.supply += walls.supply;
    if (!condition.robinAt) continue;
    for (const point of points) {
      const weight = geometry.cut.panels.areas[point] * media.limits[OUTSIDE].beta[point];
      addHold(hold, weight, condition.robinAt(point), longestSide(geometry.grid));
    }
  }
  return hold;
}

/**
 * The level of the solution that fills a body, and the step from it to the level around the body. The step is added to
 * the jump in u, and the fill gets the source σ·level. Otherwise an offset of u would make the fill vary by as much, and
 * the truncation error of that would reach the outside. `source` is that of the cells, in each side's unit.
 */
export function bodyLevels(discretisation: Discretisation, source: Samples): { fill: number; step: number } {
  const { geometry, media, regions } = discretisation;
  const [inside, outside] = [INSIDE, OUTSIDE].map((side) => regions.filter((region) => region.side === side));
  const { conductance, supply } = holdOf(discretisation, outside);
  const { grid, cut } = geometry;
  const total = cut.sides.reduce((sum, side, cell) => (side === OUTSIDE ? sum + valueAt(source, cell) : sum), 0);
  const around = conductance && (supply + total * media.units[OUTSIDE] * cellVolume(grid)) / conductance;
  const overWalls = (key: keyof Hold): number => inside.reduce((sum, { walls }) => sum + walls[key], 0);
  const fill = overWalls('conductance') > 0 ? overWalls('supply') / overWalls('conductance') : around;
  return { fill, step: around - fill };
}

/**
 * The largest ratio of a conductance within a part of the box to the conductance that holds its level. The parts are the
 * regions around a body; or the regions whose balance is not imposed, and the whole box.
 */
function weaknessOf(parts: Parts): number {
  const { geometry, media, condition, regions, balance } = parts;
  const around = (region: Region, side: number): number =>
    conductanceAround(geometry, media, region, side) / longestSide(geometry.grid);
  const over = (conductance: number, hold: number): number => hold && conductance / hold;
  const ownOver = (region: Region, leak: number): number =>
    over(around(region, region.side), holdOf(parts, [region]).conductance + leak);
  const largest = (values: readonly number[]): number => values.reduce((most, value) => Math.max(most, value), 0);
  if (condition.robinAt) return largest(regions.map((region) => (region.side === OUTSIDE ? ownOver(region, 0) : 0)));
  const unbalanced = regions.filter((region) => !balance?.regions.includes(region));
  const poorer = largest(regions.map((region) => Math.min(around(region, INSIDE), around(region, OUTSIDE))));
  const whole = over(poorer, holdOf(parts, regions).conductance);
  return largest([whole, ...unbalanced.map((region) => ownOver(region, around(region, 1 - region.side)))]);
}

/** The flux that the scheme loses moves a level by that flux over the conductance of its hold. */
export function levelWarnings(parts: Parts): string[] {
  const weakness = parts.sigmaFactor * weaknessOf(parts);
  const share = LOSS * weakness * truncationOf(parts.geometry);
  if (weakness < LEAST_WEAKNESS || share < LEAST_SHARE) return [];
  return [
    'Only a weak σ, a weak Robin condition or a poor conductor holds the level of u. The method "iim" is not ' +
      `conservative, so that level may be off by ${share.toPrecision(1)} times the range of u. Use the method "auto".`,
  ];
}
