/** What a problem file has in place of an array or a mesh. */
import * as v from 'valibot';
import { describe, quote } from '../wording.ts';
import { placementKeys } from './mesh.ts';
import { record, type Schema } from './schema.ts';

function pathTo(formats: string): Schema<string> {
  const expected = ({ input }: { input: unknown }): string =>
    `expected the path of a ${formats} file, got ${describe(input)}.`;
  return v.pipe(
    v.string(expected),
    v.regex(/\S/, expected),
    v.check(
      (path) => !/\p{Cc}/u.test(path),
      ({ input }) => `JSON reads a backslash in ${quote(input)} as an escape. Write / for \\.`,
    ),
  );
}

export const arrayFile = record({
  /**
   * The path of a .npy file, relative to the problem file. Its shape is (nz, ny, nx), and for a side the axis normal
   * to it is left out.
   */
  file: pathTo('.npy'),
});

export const shapeFile = record({
  /**
   * The path, relative to the problem file, of a .npy file of values at the cell centres, or of an STL mesh. A mesh is
   * scaled, rotated, fitted and translated, in that order.
   */
  file: pathTo('.stl or .npy'),
  ...placementKeys,
});
