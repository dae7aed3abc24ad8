/** The keys of a level set that is a mesh. */
import * as v from 'valibot';
import { isNumericArray } from '../check-field.ts';
import { typeName } from '../wording.ts';
import { finite } from './numbers.ts';
import { axisList, either, list, record, type Schema } from './schema.ts';

/** A mesh lies in space, so on any grid it takes three numbers too. */
function inSpace(meaning: string): Schema<readonly number[], number[]> {
  return axisList(finite, (axes) => `a list of ${axes === 3 ? 3 : `${axes} or 3`} ${meaning}`, { orThree: true });
}

const factors = list(finite, 'a list of 3 factors', [3]);

export const placementKeys = {
  /** About the origin: one factor, or one for each of x, y and z. None may be 0. */
  scale: v.optional(either([finite, factors], (input) => (Array.isArray(input) ? factors : finite))),
  /** Degrees about the x axis, then the y axis, then the z axis, each by the right-hand rule. */
  rotate: v.optional(list(finite, 'a list of 3 angles in degrees, about x, y and z', [3])),
  /** Centres the mesh in this box, as large as fits with its proportions kept. */
  fit: v.optional(
    record({
      /** The lowest corner. */
      min: inSpace('coordinates'),
      /** The highest corner. */
      max: inSpace('coordinates'),
    }),
  ),
  /** The distance to move along each axis. */
  translate: v.optional(inSpace('distances')),
};

export const mesh = record({
  /** Nine numbers for each triangle: x, y and z of its three corners. */
  triangles: v.custom<Float32Array | Float64Array>(
    (input) =>
      isNumericArray(input) && typeName(input).startsWith('Float') && input.length > 0 && input.length % 9 === 0,
    'expected a Float32Array or Float64Array with 9 numbers for each triangle, and at least one triangle. ' +
      'readStl from "vcycle/io" makes one from a file.',
  ),
  ...placementKeys,
});
