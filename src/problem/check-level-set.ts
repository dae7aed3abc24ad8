/** Sorts the forms that a level set may take. Their values are not looked at until the shape is made. */
import { invalidInput, type VcycleError } from '../errors.ts';
import { checkHostCellField, cureFor, isNumericArray } from './check-field.ts';
import { checkFinite, checkKeys, isRecord } from './check-values.ts';
import type { CheckedLevelSet, Grid, Placement, Triple } from './checked.ts';
import { constantValue } from './expression/program.ts';
import { checkExpression, type Scope } from './formula.ts';
import { axisNames, perAxis } from './grid.ts';
import type { UserFunction } from './sample-function.ts';
import { checkConstant } from './sample.ts';
import type { Mesh } from './types.ts';
import { keysOf } from './vocabulary.ts';
import { describe, typeName } from './wording.ts';

const TRUTH_VALUED = /^([<>]=?|[=!]=|&&|\|\||not)$/;

export function truthValueError(name: string): VcycleError {
  const cure = 'Write a - b for a < b, max(p, q) for inside both of two shapes, and min(p, q) for inside either.';
  return invalidInput(name, `is true or false, but must be negative inside and positive outside. ${cure}`);
}

function checkNumbers(name: string, input: unknown, lengths: readonly number[], meaning: string): number[] {
  if (!Array.isArray(input) || !lengths.includes(input.length)) {
    throw invalidInput(
      name,
      `expected a list of ${[...new Set(lengths)].join(' or ')} ${meaning}, got ${describe(input)}.`,
    );
  }
  return Array.from(input, (entry, axis) => checkFinite(`${name}[${axis}]`, entry));
}

function checkScale(name: string, input: unknown): Triple {
  const factors = Array.isArray(input) ? checkNumbers(name, input, [3], 'factors') : [checkFinite(name, input)];
  if (factors.includes(0))
    throw invalidInput(name, 'a factor of 0 leaves nothing of the mesh. Use 1 to keep its size.');
  return perAxis((axis) => factors[axis] ?? factors[0]);
}

function checkFit(name: string, input: unknown, dimension: number): Mesh['fit'] {
  const box = checkKeys(name, input, keysOf.fit);
  const min = checkNumbers(`${name}.min`, box.min, [dimension, 3], 'coordinates');
  const max = checkNumbers(`${name}.max`, box.max, [min.length], 'coordinates');
  const axis = max.findIndex((high, index) => high <= min[index]);
  if (axis < 0) return { min, max };
  throw invalidInput(`${name}.max[${axis}]`, `the box has no room along ${axisNames[axis]}. Make max larger than min.`);
}

function checkMesh(name: string, input: unknown, { dimension }: Grid): CheckedLevelSet {
  const mesh = checkKeys(name, input, keysOf.mesh);
  const { triangles, scale = 1, rotate = [0, 0, 0], fit, translate = [0, 0, 0] } = mesh;
  if (!isTriangleList(triangles)) {
    const expected = 'a Float32Array or Float64Array with 9 numbers for each triangle, and at least one triangle';
    throw invalidInput(`${name}.triangles`, `expected ${expected}. readStl from "vcycle/io" makes one from a file.`);
  }
  if (fit !== undefined && typeof mesh.scale === 'number') {
    throw invalidInput(`${name}.scale`, 'has no effect, since fit sets the size. Remove one of the two.');
  }
  const angles = checkNumbers(`${name}.rotate`, rotate, [3], 'angles in degrees, about x, y and z');
  const shift = checkNumbers(`${name}.translate`, translate, [dimension, 3], 'distances');
  const placement: Placement = {
    scale: checkScale(`${name}.scale`, scale),
    rotate: perAxis((axis) => angles[axis]),
    fit: fit === undefined ? undefined : checkFit(`${name}.fit`, fit, dimension),
    translate: perAxis((axis) => shift[axis] ?? 0),
  };
  return { name, kind: 'mesh', triangles, placement };
}

function isTriangleList(input: unknown): input is Mesh['triangles'] {
  return isNumericArray(input) && typeName(input).startsWith('Float') && input.length > 0 && input.length % 9 === 0;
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
