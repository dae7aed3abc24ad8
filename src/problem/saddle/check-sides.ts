/** The sides of the two systems. */
import { invalidInput } from '../../errors.ts';
import type { SideRules } from '../check-boundary.ts';
import { checkHostField } from '../check-field.ts';
import { checkKeys } from '../check-values.ts';
import type { CheckedHostField, Grid } from '../checked.ts';
import type { Scope } from '../formula.ts';
import { describe, listed } from '../wording.ts';
import { fieldsOfSide, saddleKeys, type SideData } from './checked.ts';

export function checkVector(
  name: string,
  input: unknown,
  grid: Grid,
  scope: Scope,
  check = checkHostField,
): CheckedHostField[] {
  if (!Array.isArray(input) || input.length !== grid.dimension) {
    const example = JSON.stringify([1, 0, 0].slice(0, grid.dimension));
    throw invalidInput(name, `expected one component for each axis, such as ${example}, got ${describe(input)}.`);
  }
  return Array.from(input, (component, axis) => check(`${name}[${axis}]`, component, grid, 'finite', scope));
}

function oneOf<Key extends string>(name: string, side: Record<string, unknown>, keys: readonly Key[]): Key | undefined {
  const given = keys.filter((key) => side[key] !== undefined);
  if (given.length > 1) throw invalidInput(name, `has ${listed(given, 'and')}, which exclude each other. Keep one.`);
  return given[0];
}

function checkSlip(name: string, input: unknown): SideData {
  if (input === true) return { kind: 'slip', vector: [] };
  throw invalidInput(`${name}.slip`, `expected true, got ${describe(input)}. For no slip, leave the key out.`);
}

export function stokesSides(grid: Grid): SideRules<SideData> {
  const rest = new Array<number>(grid.dimension).fill(0);
  const wall = `{ "velocity": ${JSON.stringify(rest)} }`;
  const forms = `"periodic", ${wall}, { "pressure": 0 } for an outflow, or { "slip": true }`;
  return {
    forms,
    fallback: { velocity: rest },
    fieldsOf: fieldsOfSide,
    check(name, input) {
      const { velocity, pressure, slip } = checkKeys(name, input, saddleKeys.stokesSide);
      switch (oneOf(name, input, saddleKeys.stokesSide)) {
        case 'velocity':
          return { kind: 'fixed', vector: checkVector(`${name}.velocity`, velocity, grid, {}) };
        case 'pressure':
          return { kind: 'open', vector: [], pressure: checkHostField(`${name}.pressure`, pressure, grid) };
        case 'slip':
          return checkSlip(name, slip);
        default:
          throw invalidInput(name, `is empty. Write ${forms}.`);
      }
    },
  };
}

export function poroelasticSides(grid: Grid, scope: Scope): SideRules<SideData> {
  const rest = new Array<number>(grid.dimension).fill(0);
  return {
    forms: '"periodic", or an object with one of displacement, traction and slip, and one of pressure and flux',
    fallback: {},
    fieldsOf: fieldsOfSide,
    check(name, input) {
      checkKeys(name, input, saddleKeys.poroelasticSide);
      const solid = oneOf(name, input, ['displacement', 'traction', 'slip'] as const) ?? 'displacement';
      const fluid = oneOf(name, input, ['pressure', 'flux'] as const) ?? 'pressure';
      const { [solid]: vector = rest, [fluid]: value = 0 } = input;
      const forFluid = { [fluid]: checkHostField(`${name}.${fluid}`, value, grid, 'finite', scope) };
      if (solid === 'slip') return { ...checkSlip(name, vector), ...forFluid };
      const kind = solid === 'traction' ? 'open' : 'fixed';
      return { kind, vector: checkVector(`${name}.${solid}`, vector, grid, scope), ...forFluid };
    },
  };
}
