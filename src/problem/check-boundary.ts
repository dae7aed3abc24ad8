import { invalidInput } from '../errors.ts';
import { checkHostField, checkLength } from './check-field.ts';
import { checkKeys, isRecord } from './check-values.ts';
import type { CheckedHostField, CheckedProblem, Grid, Wall } from './checked.ts';
import { axisNames, perAxis, pointCount, sideLattice, sideNames } from './grid.ts';
import { didYouMean } from './nearest.ts';
import { keysOf } from './vocabulary.ts';
import { describe, listed } from './wording.ts';

type Condition = 'periodic' | Pick<Wall, 'a' | 'b' | 'value'>;

const FORMS = '"periodic", { "dirichlet": 0 }, { "neumann": 0 } or { "robin": { "a": 1, "b": 1, "value": 0 } }';

function checkRobin(name: string, input: unknown, grid: Grid): Condition {
  const { a, b, value = 0 } = checkKeys(name, input, keysOf.robin);
  const field = (key: string, given: unknown): CheckedHostField => {
    if (given === undefined) throw invalidInput(`${name}.${key}`, 'is missing. Give a and b of a·u + b·∂u/∂n = value.');
    return checkHostField(`${name}.${key}`, given, grid);
  };
  return { a: field('a', a), b: field('b', b), value: field('value', value) };
}

function checkCondition(name: string, input: unknown, grid: Grid): Condition {
  if (input === 'periodic') return input;
  if (!isRecord(input)) {
    const suggestion = typeof input === 'string' ? didYouMean(input, ['periodic']) : '';
    throw invalidInput(name, `expected ${FORMS}, got ${describe(input)}. ${suggestion}`.trimEnd());
  }
  if (input.periodic !== undefined) {
    throw invalidInput(name, 'a periodic side takes no value. Write the text "periodic" in place of the object.');
  }
  const condition = checkKeys(name, input, keysOf.condition);
  const kinds = keysOf.condition.filter((kind) => condition[kind] !== undefined);
  if (kinds.length !== 1) {
    throw invalidInput(name, `has ${listed(kinds, 'and') || 'no condition'}. Give exactly one of ${FORMS}.`);
  }
  const [kind] = kinds;
  const path = `${name}.${kind}`;
  if (kind === 'robin') return checkRobin(path, condition.robin, grid);
  const weight = (value: number): CheckedHostField => ({ name: path, kind: 'constant', value });
  const value = checkHostField(path, condition[kind], grid);
  return kind === 'dirichlet' ? { a: weight(1), b: weight(0), value } : { a: weight(0), b: weight(1), value };
}

/** Every condition by its key, those that others override too: a mistake in one is still a mistake. */
function checkConditions(input: unknown, grid: Grid): Map<string, Condition> {
  const boundary = checkKeys('boundary', input, keysOf.boundary);
  const conditions = new Map([['default', checkCondition('boundary.default', { dirichlet: 0 }, grid)]]);
  for (const key of keysOf.boundary) {
    if (boundary[key] === undefined) continue;
    const name = `boundary.${key}`;
    if (axisNames.findIndex((axis) => key.startsWith(axis)) >= grid.dimension) {
      const cure = 'Remove this key, or add a count to grid.cells.';
      throw invalidInput(name, `a ${grid.dimension}D grid has no ${key[0]} axis. ${cure}`);
    }
    conditions.set(key, checkCondition(name, boundary[key], grid));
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

export function checkBoundary(input: unknown, grid: Grid): Pick<CheckedProblem, 'periodic' | 'walls'> {
  const conditions = checkConditions(input === undefined ? {} : input, grid);
  const walls = perAxis((axis) => (axis < grid.dimension ? wallsOfAxis(conditions, grid, axis) : []));
  return { periodic: perAxis((axis) => axis < grid.dimension && walls[axis].length === 0), walls: walls.flat() };
}
