import { invalidInput } from '../errors.ts';
import { checkCondition } from './check-condition.ts';
import { checkLength } from './check-field.ts';
import { checkKeys, choiceOf, isRecord } from './check-values.ts';
import type { CheckedHostField, CheckedProblem, Grid, Wall } from './checked.ts';
import type { Scope } from './formula.ts';
import { axisNames, perAxis, pointCount, sideLattice, sideNames } from './grid.ts';
import { didYouMean } from './nearest.ts';
import { keysOf } from './vocabulary.ts';
import { describe } from './wording.ts';

/** What one equation's sides may hold, apart from "periodic". */
export interface SideRules<Data> {
  /** Examples, for messages. */
  readonly forms: string;
  /** What holds when nothing is said. */
  readonly fallback: Record<string, unknown>;
  check(name: string, input: Record<string, unknown>): Data;
  fieldsOf(data: Data): readonly CheckedHostField[];
}

type Conditions<Data> = Map<string, 'periodic' | Data>;
type Placed<Data> = Data & Pick<Wall, 'side' | 'axis' | 'end'>;

const FORMS = '"periodic", { "dirichlet": 0 }, { "neumann": 0 } or { "robin": { "a": 1, "b": 1, "value": 0 } }';

function checkSide<Data>(name: string, input: unknown, rules: SideRules<Data>): 'periodic' | Data {
  if (choiceOf(input, ['periodic'])) return 'periodic';
  if (!isRecord(input)) {
    const suggestion = typeof input === 'string' ? didYouMean(input, ['periodic']) : '';
    throw invalidInput(name, `expected ${rules.forms}, got ${describe(input)}. ${suggestion}`.trimEnd());
  }
  if (input.periodic !== undefined) {
    throw invalidInput(name, 'a periodic side takes no value. Write the text "periodic" in place of the object.');
  }
  return rules.check(name, input);
}

/** Every condition by its key, those that others override too: a mistake in one is still a mistake. */
function checkConditions<Data>(input: unknown, grid: Grid, rules: SideRules<Data>): Conditions<Data> {
  const boundary = checkKeys('boundary', input, keysOf.boundary);
  const conditions = new Map([['default', checkSide('boundary.default', rules.fallback, rules)]]);
  for (const key of keysOf.boundary) {
    if (boundary[key] === undefined) continue;
    const name = `boundary.${key}`;
    if (axisNames.findIndex((axis) => key.startsWith(axis)) >= grid.dimension) {
      const cure = 'Remove this key, or add a count to grid.cells.';
      throw invalidInput(name, `a ${grid.dimension}D grid has no ${key[0]} axis. ${cure}`);
    }
    conditions.set(key, checkSide(name, boundary[key], rules));
  }
  return conditions;
}

/** The two walls of an axis, or none if it is periodic. */
function wallsOfAxis<Data>(
  conditions: Conditions<Data>,
  grid: Grid,
  axis: number,
  rules: SideRules<Data>,
): Placed<Data>[] {
  const walls: Placed<Data>[] = [];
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
    for (const field of rules.fieldsOf(condition)) checkLength(field, faces, `face of ${side}`);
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

export function checkSides<Data>(
  input: unknown,
  grid: Grid,
  rules: SideRules<Data>,
): { periodic: CheckedProblem['periodic']; walls: Placed<Data>[] } {
  const conditions = checkConditions(input === undefined ? {} : input, grid, rules);
  const walls = perAxis((axis) => (axis < grid.dimension ? wallsOfAxis(conditions, grid, axis, rules) : []));
  return { periodic: perAxis((axis) => axis < grid.dimension && walls[axis].length === 0), walls: walls.flat() };
}

export function checkBoundary(
  input: unknown,
  grid: Grid,
  scope: Scope = {},
): Pick<CheckedProblem, 'periodic' | 'walls'> {
  return checkSides(input, grid, {
    forms: FORMS,
    fallback: { dirichlet: 0 },
    check: (name, side) => checkCondition(name, checkKeys(name, side, keysOf.condition), grid, scope, FORMS),
    fieldsOf: ({ a, b, value }) => [a, b, value],
  });
}
