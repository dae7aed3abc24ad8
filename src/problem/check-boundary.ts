import { invalidInput } from '../errors.ts';
import { checkCondition } from './check-condition.ts';
import { checkLength } from './check-field.ts';
import { checkKeys, isRecord } from './check-values.ts';
import type { CheckedProblem, Grid, Wall } from './checked.ts';
import type { Scope } from './formula.ts';
import { axisNames, perAxis, pointCount, sideLattice, sideNames } from './grid.ts';
import { didYouMean } from './nearest.ts';
import { keysOf } from './vocabulary.ts';
import { describe } from './wording.ts';

type Condition = 'periodic' | Pick<Wall, 'a' | 'b' | 'value'>;

const FORMS = '"periodic", { "dirichlet": 0 }, { "neumann": 0 } or { "robin": { "a": 1, "b": 1, "value": 0 } }';

function checkSide(name: string, input: unknown, grid: Grid, scope: Scope): Condition {
  if (input === 'periodic') return input;
  if (!isRecord(input)) {
    const suggestion = typeof input === 'string' ? didYouMean(input, ['periodic']) : '';
    throw invalidInput(name, `expected ${FORMS}, got ${describe(input)}. ${suggestion}`.trimEnd());
  }
  if (input.periodic !== undefined) {
    throw invalidInput(name, 'a periodic side takes no value. Write the text "periodic" in place of the object.');
  }
  return checkCondition(name, checkKeys(name, input, keysOf.condition), grid, scope, FORMS);
}

/** Every condition by its key, those that others override too: a mistake in one is still a mistake. */
function checkConditions(input: unknown, grid: Grid, scope: Scope): Map<string, Condition> {
  const boundary = checkKeys('boundary', input, keysOf.boundary);
  const conditions = new Map([['default', checkSide('boundary.default', { dirichlet: 0 }, grid, scope)]]);
  for (const key of keysOf.boundary) {
    if (boundary[key] === undefined) continue;
    const name = `boundary.${key}`;
    if (axisNames.findIndex((axis) => key.startsWith(axis)) >= grid.dimension) {
      const cure = 'Remove this key, or add a count to grid.cells.';
      throw invalidInput(name, `a ${grid.dimension}D grid has no ${key[0]} axis. ${cure}`);
    }
    conditions.set(key, checkSide(name, boundary[key], grid, scope));
  }
  return conditions;
}

/** The two walls of an axis, or none if it is periodic. */
function wallsOfAxis(conditions: Map<string, Condition>, grid: Grid, axis: number): Wall[] {
  const walls: Wall[] = [];
  let periodicKey: string | undefined;
  for (const end of [0, 1] as const) {
    const side = sideNames[2 * axis + end];
    const key = [side, axisNames[axis]].find((candidate) => conditions.has(candidate)) ?? 'default';
    const condition = conditions.get(key)!;
    if (condition === 'periodic') {
      periodicKey = key;
      continue;
    }
    const faces = pointCount(sideLattice(grid, axis, end));
    for (const field of Object.values(condition)) checkLength(field, faces, `face of ${side}`);
    walls.push({ side, axis, end, ...condition });
  }
  if (walls.length === 1) {
    const { side, end } = walls[0];
    const cure = `Make both periodic, with "${axisNames[axis]}": "periodic" alone, or neither.`;
    const opposite = sideNames[2 * axis + 1 - end];
    throw invalidInput(`boundary.${periodicKey}`, `makes ${opposite} periodic, but ${side} is not. ${cure}`);
  }
  return walls;
}

export function checkBoundary(
  input: unknown,
  grid: Grid,
  scope: Scope = {},
): Pick<CheckedProblem, 'periodic' | 'walls'> {
  const conditions = checkConditions(input === undefined ? {} : input, grid, scope);
  const walls = perAxis((axis) => (axis < grid.dimension ? wallsOfAxis(conditions, grid, axis) : []));
  return { periodic: perAxis((axis) => axis < grid.dimension && walls[axis].length === 0), walls: walls.flat() };
}
