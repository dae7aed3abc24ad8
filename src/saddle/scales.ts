/**
 * What the error of each field is measured against. There are two fields, the velocity or displacement and the
 * pressure, and each has its own range. All sizes are in the units of the kernels, in which the two are commensurate.
 */
import { accuracyWarnings } from '../solve/warnings.ts';
import { RESOLUTION } from '../krylov/iterate.ts';
import { LEAST_RANGE, relativeError, type Estimate } from '../krylov/verdict.ts';
import { materialOf } from './coefficients.ts';
import { lengthUnit, type Shape } from './shape.ts';

export const fieldKinds = ['vector', 'pressure'] as const;

export type ByField<Value> = Record<(typeof fieldKinds)[number], Value>;

/** Of a vector field, these are the largest over its components. */
export interface Extent {
  readonly range: number;
  readonly largest: number;
}

/** The rounding of one field reaches the other, and is magnified about this much on the way. */
const CROSSTALK = 8;
/** However freely it drains, the pore pressure is not resolved below this share of the solid's rounding. */
const LEAST_COUPLING = 2 ** -30;

export function byField<Value>(valueOf: (kind: keyof ByField<Value>) => Value): ByField<Value> {
  return { vector: valueOf('vector'), pressure: valueOf('pressure') };
}

/** The share of a stress that the pressure takes up: all of it in a flow, and in pores what does not drain in a step. */
function couplingOf({ problem, longestEdge }: Shape): number {
  if (!problem.pores) return 1;
  const { capacity, conduction } = materialOf(problem);
  return Math.max(capacity / (capacity + conduction / longestEdge ** 2), LEAST_COUPLING);
}

/** For each field, the size whose rounding it bears. `stress` is the largest total pressure. */
export function levelsOf(shape: Shape, { vector, pressure }: ByField<Extent>, stress = 0): ByField<number> {
  return {
    vector: Math.max(vector.largest, CROSSTALK * Math.max(pressure.largest, stress)),
    pressure: Math.max(pressure.largest, CROSSTALK * couplingOf(shape) * Math.max(vector.largest, stress)),
  };
}

/**
 * Whether a field is 0 or constant, as far as the arithmetic can tell. It then has no range, and is measured against its
 * level. Until the error is that small too, a slight flow might still hide in it.
 */
export function isUniform(range: number, error: number, level: number): boolean {
  return range + error <= LEAST_RANGE * level;
}

export function worstOf({ vector, pressure }: ByField<Estimate>): Estimate {
  return { error: Math.max(relativeError(vector), relativeError(pressure)), scale: 1 };
}

/**
 * The worse of the two fields, for the loop of refinement. Its error is that of both, in their common unit, since a
 * pass gains if that falls, even while a field that is all error keeps a relative error of 1.
 */
export function jointly(estimates: ByField<Estimate>): Estimate {
  const error = Math.max(estimates.vector.error, estimates.pressure.error);
  return { error, scale: error / worstOf(estimates).error || 0 };
}

/** What the arithmetic has cost an answer that has converged. A field that is uniform has a range of 0 here. */
export function roundingWarnings(
  { problem }: Shape,
  found: { extents: ByField<Extent>; levels: ByField<number>; fluxes?: Estimate },
  tolerance: number,
): string[] {
  const names = { vector: problem.pores ? 'displacement' : 'velocity', pressure: 'pressure' };
  const ofFields = fieldKinds.flatMap((kind) => {
    const unit = kind === 'vector' ? 1 : problem.mu / lengthUnit(problem);
    const [range, largest] = [found.extents[kind].range * unit, found.extents[kind].largest * unit];
    const ofLevel = accuracyWarnings({ range, largest }, tolerance, `The ${names[kind]}`);
    if (ofLevel.length > 0) return ofLevel;
    // The other field's size is a level too, and one that can exceed this field by any factor.
    const level = Math.min((found.levels[kind] * unit) / CROSSTALK, range / LEAST_RANGE / 2);
    if (accuracyWarnings({ range, largest: level }, tolerance).length === 0) return [];
    const grain = (RESOLUTION * found.levels[kind] * unit) / CROSSTALK;
    return (
      `The ${names[kind]} varies by ${range.toPrecision(2)}, and the rounding of the far larger ` +
      `${kind === 'vector' ? names.pressure : names.vector} may change it by ${grain.toPrecision(2)}. ` +
      `Take out of the data the part that leaves the ${names[kind]} as it is.`
    );
  });
  return [...ofFields, ...accuracyWarnings({ range: 0, largest: 0, fluxes: found.fluxes }, tolerance)];
}
