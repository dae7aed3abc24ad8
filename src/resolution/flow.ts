/** Reads the velocity of a problem for the warnings about convection. */
import { meanVelocities } from '../operator/convection/velocity.ts';
import type { CheckedProblem } from '../problem/checked.ts';
import { orUnknown } from './regions.ts';

export type Flow = CheckedProblem & Required<Pick<CheckedProblem, 'velocity'>>;

/** A component of the velocity at points within the box. */
export function velocitiesAt(flow: Flow, axis: number, positions: Float64Array): Float64Array {
  const field = flow.velocity[axis];
  return orUnknown(positions, () =>
    field.kind === 'formula'
      ? field.evaluateAt({ positions })
      : meanVelocities(field, flow, { axis, centres: positions, sizes: new Float64Array(positions.length / 3) }),
  );
}
