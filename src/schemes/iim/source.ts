/** The source of one solve, in the cells and on the surface. */
import { INSIDE, OUTSIDE } from '../../geometry/box.ts';
import { valueAt } from '../../operator/coefficients.ts';
import { onHost } from '../../problem/check-field.ts';
import type { CheckedField, CheckedHostField } from '../../problem/checked.ts';
import type { Samples } from '../../problem/sample.ts';
import type { Discretisation } from './discretise.ts';
import { bodyLevels } from './levels.ts';
import { overSides } from './media.ts';
import { inParallel, integralOver } from './regions.ts';
import { constantField, sampleGradient, sampleLimit } from './sampling.ts';

export interface SurfaceSource {
  /** At the points: f on each side, its gradient if there is a balance, and [f/β]. */
  readonly sides: readonly Float64Array[];
  readonly slopes: readonly Float64Array[];
  readonly jumps: Float64Array;
  /** ∫f over the cells of each balanced conductor, and what its walls let in. */
  readonly supplies: readonly number[];
  /** A constant that is added to [u] on a body. */
  readonly step: number;
  /** The g to start from. */
  readonly start: Float64Array;
}

export interface Sampled {
  readonly source: SurfaceSource;
  /** In each side's unit. */
  readonly cells: Samples;
  /** A guess in the cells, with a body filled. */
  guessOf(guess: CheckedField): Samples;
}

/** The problem's own source, unless another is given. */
export function sourceOf(discretisation: Discretisation, given: CheckedField | undefined): Sampled {
  const { problem, geometry, media, condition, balance } = discretisation;
  const onBothSides = (field: CheckedField, inBody: number): CheckedHostField[] => [
    problem.body ? constantField(field.name, inBody) : onHost(field),
    onHost(field),
  ];
  const inCells = (fields: readonly CheckedHostField[]): Samples =>
    geometry.sampleCells((side) => fields[side], 'finite');
  const fields = given ? onBothSides(given, 0) : media.materials.map((material) => material.source);
  let cells = overSides(geometry, fields, inCells(fields), media.units);
  const { fill, around } = problem.body ? bodyLevels(discretisation, cells) : { fill: 0, around: 0 };
  const { sigma } = media.materials[INSIDE];
  if (fill !== 0 && sigma.kind === 'constant' && sigma.value !== 0) {
    fields[INSIDE] = constantField(fields[INSIDE].name, media.sigmaFactor * sigma.value * fill);
    cells = overSides(geometry, fields, inCells(fields), media.units);
  }

  const sides = fields.map((field, side) => sampleLimit(geometry, field, side, 'finite'));
  const overBeta = (side: number, point: number): number => sides[side][point] / media.limits[side].beta[point];
  const slopes = balance ? fields.map((field, side) => sampleGradient(geometry, field, side, 'finite')) : [];
  const jumps = sides[INSIDE].map((_, point) => overBeta(OUTSIDE, point) - overBeta(INSIDE, point));
  const supplies = (balance?.regions ?? []).map(
    (region) => inParallel(region.walls).supply + integralOver(geometry, media, region, (cell) => valueAt(cells, cell)),
  );
  const guessOf = (guess: CheckedField): Samples => inCells(onBothSides(guess, fill));
  return {
    source: { sides, slopes, jumps, supplies, step: around - fill, start: condition.startAt(around) },
    cells,
    guessOf,
  };
}
