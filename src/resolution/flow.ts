/** Reads the velocity and the materials of a problem for the warnings about convection. */
import { meanVelocities } from '../operator/convection/velocity.ts';
import type { CheckedField, CheckedProblem } from '../problem/checked.ts';
import { orUnknown, type Surface, valuesAt } from './regions.ts';

export interface Flow extends CheckedProblem {
  readonly velocity: NonNullable<CheckedProblem['velocity']>;
  /** It replaces the source of every material. */
  readonly givenSource: CheckedField | undefined;
  readonly surface: Surface | undefined;
}

/** A field of the material at each point. */
export function materialAt(
  flow: Flow,
  key: 'beta' | 'sigma' | 'source' | 'initial',
  positions: Float64Array,
  time = 0,
): Float64Array {
  const materials = flow.interface?.sides ?? [{ ...flow, initial: flow.time?.initial }];
  const values = materials.map((material) =>
    valuesAt((key === 'source' && flow.givenSource) || material[key]!, positions, flow.grid, time),
  );
  if (!flow.interface) return values[0];
  return flow.surface!.sidesAt(positions).map((side, at) => values[flow.body ? side - 1 : side]?.[at] ?? NaN);
}

/** A component of the velocity at points within the box. */
export function velocitiesAt(flow: Flow, axis: number, positions: Float64Array): Float64Array {
  const field = flow.velocity[axis];
  return orUnknown(positions, () =>
    field.kind === 'formula'
      ? field.evaluateAt({ positions })
      : meanVelocities(field, flow, { axis, centres: positions, sizes: new Float64Array(positions.length / 3) }),
  );
}
