/** Checks `velocity`. */
import { invalidInput } from '../errors.ts';
import { checkHostField } from './check-field.ts';
import type { CheckedHostField, Grid } from './checked.ts';
import type { Scope } from './formula.ts';
import { axisNames } from './grid.ts';
import { counted, describe } from './wording.ts';

export function checkVelocity(input: unknown, grid: Grid, steady: Scope): CheckedHostField[] {
  if (!Array.isArray(input) || input.length !== grid.dimension) {
    const example = JSON.stringify(['1 + x', 0, 0].slice(0, grid.dimension));
    throw invalidInput('velocity', `expected one field for each axis, such as ${example}, got ${describe(input)}.`);
  }
  return Array.from(input, (component, axis) => {
    const field = checkHostField(`velocity[${axis}]`, component, grid, 'finite', steady);
    const faceCount = grid.cellCount + grid.cellCount / grid.cells[axis];
    if (field.kind !== 'array' || [grid.cellCount, faceCount].includes(field.data.length)) return field;
    const needs = `${grid.cellCount}, one for each cell, or ${faceCount}, one for each face normal to ${axisNames[axis]}`;
    throw invalidInput(field.name, `has ${counted(field.data.length, 'value')}, but needs ${needs}.`);
  });
}
