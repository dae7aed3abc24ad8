/** What `--interface-out` writes. */
import type { InterfaceValues } from '../elliptic/types.ts';
import { invalidInput } from '../errors.ts';
import { writeInterfaceCsv } from '../io/index.ts';

export function checkInterfaceOut(path: string, hasSurface: boolean): void {
  if (!hasSurface) throw invalidInput('--interface-out', 'the problem has no interface and no body. Use --out.');
  if (!path.toLowerCase().endsWith('.csv')) throw invalidInput('--interface-out', `"${path}" must end in .csv.`);
}

export function encodeSurface({ positions, normals, inside, outside }: InterfaceValues): Uint8Array[] {
  const [[x, y, z], [nx, ny, nz]] = [positions, normals].map((vectors) =>
    [0, 1, 2].map((axis) => outside.values.map((_, point) => vectors[3 * point + axis])),
  );
  const absent = outside.values.map(() => NaN);
  return writeInterfaceCsv({
    ...{ x, y, z, nx, ny, nz },
    uInside: inside?.values ?? absent,
    uOutside: outside.values,
    dudnInside: inside?.normalDerivatives ?? absent,
    dudnOutside: outside.normalDerivatives,
  });
}
