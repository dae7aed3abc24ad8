import { invalidInput } from '../errors.ts';
import { counted, describe, typeName } from '../problem/wording.ts';

/** One entry for each point of an interface. The columns of the axes that a grid lacks may be left out. */
export interface InterfaceColumns {
  x: Float64Array;
  y?: Float64Array;
  z?: Float64Array;
  nx: Float64Array;
  ny?: Float64Array;
  nz?: Float64Array;
  uInside: Float64Array;
  uOutside: Float64Array;
  dudnInside: Float64Array;
  dudnOutside: Float64Array;
}

const HEADER = ['x', 'y', 'z', 'nx', 'ny', 'nz', 'uInside', 'uOutside', 'dudnInside', 'dudnOutside'] as const;
const ROWS_PER_PART = 4096;

function checkColumn(columns: InterfaceColumns, key: keyof InterfaceColumns): Float64Array {
  const column = columns?.[key] ?? (/^n?[yz]$/.test(key) ? new Float64Array(columns.x.length) : undefined);
  if (!column || typeName(column) !== 'Float64Array') {
    throw invalidInput(
      `columns.${key}`,
      `expected a Float64Array with one value for each point, got ${describe(column)}.`,
    );
  }
  if (column.length === columns.x.length) return column;
  throw invalidInput(
    `columns.${key}`,
    `has ${counted(column.length, 'value')}. Give as many as x has: ${columns.x.length}.`,
  );
}

/**
 * Writes a header, and a row for each point. Each number has the fewest digits that read back as the same float64.
 *
 * @returns The file's parts, in order.
 */
export function writeInterfaceCsv(columns: InterfaceColumns): Uint8Array[] {
  const ordered = HEADER.map((key) => checkColumn(columns, key));
  const count = columns.x.length;
  const encoder = new TextEncoder();
  const parts = [encoder.encode(`${HEADER.join()}\n`)];
  for (let start = 0; start < count; start += ROWS_PER_PART) {
    const row = (_: unknown, offset: number): string => `${ordered.map((column) => column[start + offset]).join()}\n`;
    parts.push(encoder.encode(Array.from({ length: Math.min(ROWS_PER_PART, count - start) }, row).join('')));
  }
  return parts;
}
