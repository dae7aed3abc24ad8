/** The source of one solve, in the cells and on the surface. */
import { valueAt } from '../../operator/coefficients.ts';
import { INSIDE, OUTSIDE } from '../../geometry/box.ts';
import { onHost } from '../../problem/check-field.ts';
import type { CheckedField, CheckedHostField } from '../../problem/checked.ts';
import type { Samples } from '../../problem/sample.ts';
import type { Discretisation } from './discretise.ts';
import { bodyLevels } from './levels.ts';
import { constantField, sampleCells, sampleGradient, sampleLimit } from './sampling.ts';
import type { SurfaceSource } from './schur.ts';

export interface Sampled {
  readonly source: SurfaceSource;
  /** In each side's unit. */
  readonly cells: Samples;
  /** A guess in the cells, with a body filled. */
  guessOf(guess: CheckedField): Samples;
}

function surfaceSource(
  { geometry, media, balance }: Discretisation,
  fields: readonly CheckedHostField[],
  step: number,
) {
  const sides = fields.map((field, side) => sampleLimit(geometry, field, side, 'finite'));
  const overBeta = (side: number, point: number): number => sides[side][point] / media.limits[side].beta[point];
  const slopes = balance ? fields.map((field, side) => sampleGradient(geometry, field, side)) : [];
  const jumps = sides[INSIDE].map((_, point) => overBeta(OUTSIDE, point) - overBeta(INSIDE, point));
  return { sides, slopes, jumps, step };
}

/** The problem's own source, unless another is given. */
export function sourceOf(discretisation: Discretisation, given: CheckedField | undefined): Sampled {
  const { problem, geometry, media } = discretisation;
  const isBody = problem.body !== undefined;
  const onBothSides = (field: CheckedField, inBody: number): CheckedHostField[] => [
    isBody ? constantField(field.name, inBody) : onHost(field),
    onHost(field),
  ];
  const fields = given ? onBothSides(given, 0) : media.materials.map((material) => material.source);
  let cells = sampleCells(geometry, fields, 'finite', media.units);
  const { fill, step } = isBody ? bodyLevels(discretisation, cells) : { fill: 0, step: 0 };
  const { sigma } = media.materials[INSIDE];
  const upkeep = sigma.kind === 'constant' ? sigma.value * fill : 0;
  if (upkeep !== 0) {
    const outside = cells;
    fields[INSIDE] = constantField(fields[INSIDE].name, upkeep);
    cells = Float64Array.from(geometry.cut.sides, (side, cell) =>
      side === INSIDE ? upkeep / media.units[INSIDE] : valueAt(outside, cell),
    );
  }
  return {
    source: surfaceSource(discretisation, fields, step),
    cells,
    guessOf: (guess) => sampleCells(geometry, onBothSides(guess, fill), 'finite'),
  };
}
