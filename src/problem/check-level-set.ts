/** Sorts the forms that a level set may take. Their values are not looked at until the shape is made. */
import { invalidInput, type VcycleError } from '../errors.ts';
import type { Placement } from '../geometry/mesh/place.ts';
import { checkHostCellField, cureFor, isNumericArray } from './check-field.ts';
import type { CheckedLevelSet, Grid } from './checked.ts';
import { constantValue } from './expression/program.ts';
import { mesh } from './format/mesh.ts';
import { read } from './format/schema.ts';
import { checkExpression, type Scope } from './formula.ts';
import { axisNames, perAxis } from './grid.ts';
import type { UserFunction } from './sample-function.ts';
import { checkConstant } from './sample.ts';
import { describe, isRecord } from './wording.ts';

const TRUTH_VALUED = /^([<>]=?|[=!]=|&&|\|\||not)$/;

export function truthValueError(name: string): VcycleError {
  const cure = 'Write a - b for a < b, max(p, q) for inside both of two shapes, and min(p, q) for inside either.';
  return invalidInput(name, `is true or false, but must be negative inside and positive outside. ${cure}`);
}

function checkFit(name: string, { min, max }: NonNullable<Placement['fit']>): void {
  if (max.length !== min.length) {
    throw invalidInput(`${name}.max`, `expected a list of ${min.length} coordinates, got ${describe(max)}.`);
  }
  const axis = max.findIndex((high, index) => high <= min[index]);
  if (axis < 0) return;
  throw invalidInput(`${name}.max[${axis}]`, `the box has no room along ${axisNames[axis]}. Make max larger than min.`);
}

function checkMesh(name: string, input: unknown, grid: Grid): CheckedLevelSet {
  const { triangles, scale, rotate, fit, translate } = read(mesh, name, input, { grid });
  if (fit && typeof scale === 'number') {
    throw invalidInput(`${name}.scale`, 'has no effect, since fit sets the size. Remove one of the two.');
  }
  if (fit) checkFit(`${name}.fit`, fit);
  const placement: Placement = {
    scale: perAxis((axis) => (Array.isArray(scale) ? scale[axis] : (scale ?? 1))),
    rotate: perAxis((axis) => rotate?.[axis] ?? 0),
    fit,
    translate: perAxis((axis) => translate?.[axis] ?? 0),
  };
  if (!placement.scale.includes(0)) return { name, kind: 'mesh', triangles, placement };
  throw invalidInput(`${name}.scale`, 'a factor of 0 leaves nothing of the mesh. Use 1 to keep its size.');
}

export function checkLevelSet(name: string, input: unknown, grid: Grid, scope: Scope = {}): CheckedLevelSet {
  if (typeof input === 'number' || typeof input === 'string') {
    const text = typeof input === 'string' ? input : String(checkConstant(name, input, 'finite'));
    const program = checkExpression(name, text, grid.dimension, scope);
    checkConstant(name, constantValue(program) ?? 0, 'finite');
    const result = program[program.length - 1];
    if (result.kind === 'operation' && TRUTH_VALUED.test(result.operation)) throw truthValueError(name);
    return { name, kind: 'expression', program };
  }
  if (typeof input === 'function') return { name, kind: 'function', valueAt: input as UserFunction };
  if (isNumericArray(input)) {
    checkHostCellField(name, input, grid);
    return { name, kind: 'array', data: input };
  }
  if (isRecord(input) && !('file' in input)) return checkMesh(name, input, grid);
  const expected =
    'a shape that is negative inside: an expression such as "hypot(x, y) - 0.5", a function, an array or a mesh';
  throw invalidInput(name, `expected ${expected}, got ${describe(input)}. ${input ? cureFor(input) : ''}`.trimEnd());
}
