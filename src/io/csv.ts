import { invalidInput } from '../errors.ts';
import { counted, describe, typeName } from '../problem/wording.ts';

interface Side {
  values: Float64Array;
  normalDerivatives: Float64Array;
}

/** As `solver.readInterface()` gives it. */
export interface InterfacePoints {
  positions: Float64Array;
  normals: Float64Array;
  inside?: Side;
  outside: Side;
}

const HEADER = 'x,y,z,nx,ny,nz,uInside,uOutside,dudnInside,dudnOutside\n';
const ROWS_PER_PART = 4096;

function checkList(key: string, list: Float64Array | undefined, length?: number): Float64Array {
  if (!list || typeName(list) !== 'Float64Array') {
    throw invalidInput(`surface.${key}`, `expected a Float64Array from solver.readInterface(), got ${describe(list)}.`);
  }
  if (length === undefined || list.length === length) return list;
  throw invalidInput(
    `surface.${key}`,
    `has ${counted(list.length, 'value')}. Give ${length}, to match outside.values.`,
  );
}

/**
 * Writes a header, and a row for each point. Each number has the fewest digits that read back as the same float64. A
 * body has no inside, and gets NaN there.
 *
 * @param surface What `solver.readInterface()` gives.
 * @returns The file's parts, in order.
 */
export function writeInterfaceCsv(surface: InterfacePoints): Uint8Array[] {
  const count = checkList('outside.values', surface?.outside?.values).length;
  const vectors = (['positions', 'normals'] as const).map((key) => checkList(key, surface[key], 3 * count));
  const scalars = (['values', 'normalDerivatives'] as const).flatMap((key) =>
    (['inside', 'outside'] as const).map(
      (side) => surface[side] && checkList(`${side}.${key}`, surface[side][key], count),
    ),
  );
  const rowOf = (point: number): string => {
    const components = vectors.flatMap((list) => [...list.subarray(3 * point, 3 * point + 3)]);
    return `${[...components, ...scalars.map((list) => list?.[point] ?? NaN)].join()}\n`;
  };
  const encoder = new TextEncoder();
  const parts = [encoder.encode(HEADER)];
  for (let start = 0; start < count; start += ROWS_PER_PART) {
    const rows = Array.from({ length: Math.min(ROWS_PER_PART, count - start) }, (_, offset) => rowOf(start + offset));
    parts.push(encoder.encode(rows.join('')));
  }
  return parts;
}
