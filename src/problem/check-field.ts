/** Sorts the forms that a field may take into the kinds that the solver reads. */
import { invalidInput } from '../errors.ts';
import { unsupported } from './check-values.ts';
import type { CheckedField, CheckedHostField, CheckedLevelSet, CheckedProblem, Grid } from './checked.ts';
import { constantValue } from './expression/program.ts';
import { checkExpression, expressionFormula, functionFormula, type Scope } from './formula.ts';
import type { UserFunction } from './sample-function.ts';
import { checkConstant, type Rule } from './sample.ts';
import type { NumericArray } from './types.ts';
import { counted, describe, isRecord, typeName } from './wording.ts';

/** GPUBufferUsage.STORAGE, a global that only WebGPU runtimes have. */
const STORAGE_USAGE = 0x80;

export function isNumericArray(input: unknown): input is NumericArray {
  return ArrayBuffer.isView(input) && /^(Float(32|64)|(Int|Uint)(8|16|32)|Uint8Clamped)Array$/.test(typeName(input));
}

export function isGpuBuffer(input: unknown): input is GPUBuffer {
  if (typeof input !== 'object' || input === null) return false;
  return 'size' in input && typeof input.size === 'number' && 'usage' in input && typeof input.usage === 'number';
}

export function constantField(name: string, value: number, rule: Rule = 'finite'): CheckedHostField {
  return { name, kind: 'constant', value: checkConstant(name, value, rule) };
}

function expressionField(name: string, text: string, dimension: number, scope: Scope): CheckedHostField {
  const program = checkExpression(name, text, dimension, scope);
  const value = constantValue(program);
  return value === undefined ? { name, ...expressionFormula(name, program) } : constantField(name, value, scope.rule);
}

export function cureFor(input: unknown): string {
  if (Array.isArray(input)) {
    return 'In code, pass Float64Array.from(values), flat with x fastest; in a problem file, { "file": "values.npy" }.';
  }
  if (/^Big(Int|Uint)64Array$/.test(typeName(input))) return 'Convert it with Float64Array.from(values, Number).';
  if (typeName(input) === 'Float16Array') return 'Convert it with Float32Array.from(values).';
  if (/ArrayBuffer$|^DataView$/.test(typeName(input))) return 'View it as a typed array, such as a Float64Array.';
  if (isRecord(input) && 'file' in input) {
    return 'Only problem files name other files. Load the problem with parseProblem from "vcycle/io", or pass the array.';
  }
  return input === null ? 'To take the default, leave the key out.' : '';
}

/** A field that is read on the host. The caller checks an array's length, with `checkLength`. */
export function checkHostField(name: string, input: unknown, grid: Grid, scope: Scope = {}): CheckedHostField {
  if (typeof input === 'number' || typeof input === 'boolean') return constantField(name, Number(input), scope.rule);
  if (typeof input === 'string') return expressionField(name, input, grid.dimension, scope);
  if (typeof input === 'function') {
    return { name, ...functionFormula(name, input as UserFunction, grid.dimension, scope) };
  }
  if (scope.onSurface && typeof input === 'object' && input !== null) {
    const cure = 'Give a number, an expression in x, y, z, t, nx, ny, nz and kappa, or in the library a function.';
    throw invalidInput(
      name,
      `is needed at points of the surface, so it cannot be an array, a file or an object. ${cure}`,
    );
  }
  if (isNumericArray(input)) return { name, kind: 'array', data: input };
  if (isGpuBuffer(input)) {
    throw invalidInput(name, 'is read on the host, so it cannot be a GPUBuffer. Pass a typed array or an expression.');
  }
  const expected = 'a number, an expression, a function or a typed array';
  throw invalidInput(name, `expected ${expected}, got ${describe(input)}. ${cureFor(input)}`.trimEnd());
}

/** `places` completes "one for each …". */
export function checkLength(field: CheckedField | CheckedLevelSet, count: number, places: string): void {
  if (field.kind !== 'array' || field.data.length === count) return;
  const found = counted(field.data.length, 'value');
  throw invalidInput(field.name, `has ${found}, but needs ${count}: one for each ${places}, with no ghost cells.`);
}

function describeCells({ cells, dimension }: Grid): string {
  return `cell of the grid (${cells.slice(0, dimension).join(' × ')})`;
}

/** A field at cell centres that is read on the host. */
export function checkHostCellField(name: string, input: unknown, grid: Grid, scope: Scope = {}): CheckedHostField {
  const field = checkHostField(name, input, grid, scope);
  checkLength(field, grid.cellCount, describeCells(grid));
  return field;
}

/** Refuses a caller's buffer that a shader cannot bind. */
export function checkBindable(name: string, buffer: GPUBuffer): void {
  if ((buffer.usage & STORAGE_USAGE) === 0) {
    throw invalidInput(name, 'the GPUBuffer cannot be bound to a shader. Create it with GPUBufferUsage.STORAGE.');
  }
  if (buffer.mapState === 'mapped') throw invalidInput(name, 'the GPUBuffer is still mapped. Call unmap() first.');
}

function checkBuffer(name: string, buffer: GPUBuffer, grid: Grid): CheckedField {
  const bytes = Float32Array.BYTES_PER_ELEMENT * grid.cellCount;
  if (buffer.size < bytes) {
    const needed = `${bytes}: one float32 for each ${describeCells(grid)}`;
    throw invalidInput(name, `the GPUBuffer has ${buffer.size} bytes, but needs ${needed}.`);
  }
  checkBindable(name, buffer);
  return { name, kind: 'buffer', buffer };
}

/** A field at cell centres. The scope's rule is applied to a constant here; other values wait for `checkSamples`. */
export function checkField(name: string, input: unknown, grid: Grid, scope: Scope = {}): CheckedField {
  return isGpuBuffer(input) ? checkBuffer(name, input, grid) : checkHostCellField(name, input, grid, scope);
}

/** Setup reads the problem's own buffers to the host, so a scheme sees none. */
export function onHost(field: CheckedField): CheckedHostField {
  if (field.kind !== 'buffer') return field;
  throw unsupported(field.name, 'a GPUBuffer for this field', 'Pass a typed array or an expression.');
}

/** The problem with some fields in the place of others. A side of an interface follows a field that it has taken over. */
export function withFields(problem: CheckedProblem, replacements: ReadonlyMap<unknown, CheckedField>): CheckedProblem {
  const replaced = <Holder extends object>(holder: Holder): Holder =>
    Object.fromEntries(Object.entries(holder).map(([key, field]) => [key, replacements.get(field) ?? field])) as Holder;
  const surface = problem.interface;
  return {
    ...replaced(problem),
    interface: surface && { ...surface, sides: [replaced(surface.sides[0]), replaced(surface.sides[1])] },
  };
}

/** The fields and level sets anywhere in a checked problem, but for those under the key `except`. Only they have a name. */
export function fieldsIn(part: unknown, except?: string): (CheckedField | CheckedLevelSet)[] {
  if (typeof part !== 'object' || part === null) return [];
  if ('name' in part) return [part as CheckedField | CheckedLevelSet];
  return Object.entries(part).flatMap(([key, inner]) => (key === except ? [] : fieldsIn(inner, except)));
}
