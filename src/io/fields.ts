import { invalidInput } from '../errors.ts';
import { checkGrid } from '../problem/check-grid.ts';
import type { Grid } from '../problem/checked.ts';
import type { Problem } from '../problem/types.ts';
import { counted, describe, isRecord, pathOf, typeName } from '../problem/wording.ts';

/** Named values at the cell centres of one grid, x fastest. */
export interface CellFields {
  grid: Problem['grid'];
  /** A list of arrays is a vector field, with one array for each dimension of the grid. */
  fields: Record<string, Float64Array | Float64Array[]>;
}

export function checkCellValues(name: string, values: Float64Array, { cellCount }: Grid): void {
  if (typeName(values) !== 'Float64Array') {
    throw invalidInput(name, `expected a Float64Array, got ${describe(values)}. Convert it with Float64Array.from.`);
  }
  if (values.length !== cellCount) {
    throw invalidInput(name, `has ${counted(values.length, 'value')}. Give one for each cell: ${cellCount}.`);
  }
}

/** Returns the checked grid. */
export function checkCellFields(input: CellFields): Grid {
  if (!isRecord(input?.fields)) {
    throw invalidInput('fields', 'expected arrays by name, as in { grid, fields: { u: values } }.');
  }
  const grid = checkGrid(input.grid);
  for (const [key, field] of Object.entries(input.fields)) {
    const name = pathOf('fields', key);
    if (!Array.isArray(field)) checkCellValues(name, field, grid);
    else if (field.length === grid.dimension) {
      for (const [axis, component] of field.entries()) checkCellValues(`${name}[${axis}]`, component, grid);
    } else {
      const cure = `Give a Float64Array, or for a vector a list of ${grid.dimension} of them, one for each dimension.`;
      throw invalidInput(name, `is a list of ${field.length}. ${cure}`);
    }
  }
  return grid;
}
