/** Where the rows of the cut cells stand in a problem's operator: on the box itself, or on a level of a refined grid. */
import type { DiscreteOperator } from '../../operator/assembly.ts';
import type { FieldValues } from '../../operator/loader.ts';
import type { PartValues } from '../../operator/solution.ts';
import type { CheckedHostField } from '../../problem/checked.ts';
import type { Closure } from './closures.ts';
import type { Discretisation } from './discretise.ts';

export interface Embedding {
  readonly discretisation: Discretisation;
  /** The share of a cell of the box that one of the discretisation's has. */
  readonly volume: number;
  /** From the discretisation's numbers to the operator's. */
  unknownOf(unknown: number): number;
  operatorOf(closure: Closure): DiscreteOperator;
  /** A field on the problem's grid, as the discretisation can sample it. */
  restate(field: CheckedHostField): CheckedHostField;
  /** Samples a field, or the one given in its place, away from the surface. The result adds the cut cells' rows. */
  sampleAround(
    key: 'source' | 'initial',
    given: CheckedHostField | undefined,
    time: number,
  ): (rows: Float64Array) => FieldValues;
}

/** The same values under the discretisation's numbers. */
export function nearSurface({ unknownOf }: Embedding, { valueOf, time }: PartValues): PartValues {
  return { valueOf: (unknown) => valueOf(unknownOf(unknown)), time };
}
