/** Brings the three conditions of a wall or a body into the one form a·u + b·∂u/∂n = value. */
import { invalidInput } from '../errors.ts';
import { checkHostField } from './check-field.ts';
import { checkKeys } from './check-values.ts';
import type { CheckedHostField, Grid, Wall } from './checked.ts';
import type { Scope } from './formula.ts';
import { keysOf } from './vocabulary.ts';
import { listed } from './wording.ts';

type Condition = Pick<Wall, 'a' | 'b' | 'value'>;

function checkRobin(name: string, input: unknown, grid: Grid, scope: Scope): Condition {
  const { a, b, value = 0 } = checkKeys(name, input, keysOf.robin);
  const weight = (key: string, given: unknown): CheckedHostField => {
    if (given === undefined) throw invalidInput(`${name}.${key}`, 'is missing. Give a and b of a·u + b·∂u/∂n = value.');
    return checkHostField(`${name}.${key}`, given, grid, 'finite', { ...scope, time: scope.time && 'steady' });
  };
  return { a: weight('a', a), b: weight('b', b), value: checkHostField(`${name}.value`, value, grid, 'finite', scope) };
}

/** `scope` is that of the value. `forms` completes "Give exactly one of …". */
export function checkCondition(
  name: string,
  condition: Partial<Record<(typeof keysOf.condition)[number], unknown>>,
  grid: Grid,
  scope: Scope,
  forms: string,
): Condition {
  const kinds = keysOf.condition.filter((kind) => condition[kind] !== undefined);
  if (kinds.length !== 1) {
    throw invalidInput(name, `has ${listed(kinds, 'and') || 'no condition'}. Give exactly one of ${forms}.`);
  }
  const [kind] = kinds;
  const path = `${name}.${kind}`;
  if (kind === 'robin') return checkRobin(path, condition.robin, grid, scope);
  const weight = (value: number): CheckedHostField => ({ name: path, kind: 'constant', value });
  const value = checkHostField(path, condition[kind], grid, 'finite', scope);
  return kind === 'dirichlet' ? { a: weight(1), b: weight(0), value } : { a: weight(0), b: weight(1), value };
}

/** Refuses a·u + b·∂u/∂n unless a and b have one sign. `name` is that of a, and `place` starts with a space. */
export function checkRobinSigns(name: string, a: number, b: number, place: () => string): void {
  if (Math.sign(a) !== -Math.sign(b)) return;
  const cure = 'With n pointing out of the region being solved they must have the same sign, and may not both be 0.';
  throw invalidInput(name.replace(/\.a$/, ''), `a is ${a} and b is ${b}${place()}. ${cure}`);
}
