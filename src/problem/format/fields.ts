/** The fields that the keys of a problem hold. */
import { checkField, checkHostCellField, checkHostField } from '../check-field.ts';
import type { CheckedField, CheckedHostField, Grid } from '../checked.ts';
import type { Scope } from '../formula.ts';
import type { Rule } from '../sample.ts';
import type { Field, HostField, SurfaceField } from '../types.ts';
import { deferred, type Schema } from './schema.ts';

/** `time` says whether the field may change in a run in time. Left out, its t is 0. */
export type FieldSchema<In, Out = CheckedHostField> = (time?: Scope['time'], rule?: Rule) => Schema<In, Out>;

function fieldSchema<In, Out>(
  check: (name: string, input: unknown, grid: Grid, scope: Scope) => Out,
  onSurface = false,
): FieldSchema<In, Out> {
  return (time, rule = 'finite') => ({
    ...deferred<In, Out>((name, input, { grid, runsInTime }) =>
      check(name, input, grid, { rule, time: runsInTime ? time : undefined, onSurface }),
    ),
    holds: onSurface ? 'surfaceField' : 'field',
    rule,
  });
}

/** At the centres of the cells. It may be a GPUBuffer. */
export const cellField = fieldSchema<Field, CheckedField>(checkField);

/** At the centres of the cells, and read on the host. */
export const hostCellField = fieldSchema<HostField, CheckedHostField>(checkHostCellField);

/** On a side, or on faces. The length of an array is checked once its place is known. */
export const hostField = fieldSchema<HostField, CheckedHostField>(checkHostField);

/** On a body or an interface. */
export const surfaceField = fieldSchema<SurfaceField, CheckedHostField>(checkHostField, true);
