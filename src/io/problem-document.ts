/** Rewrites the JSON of a problem file into the forms that the library takes. Anything odd is left for the checker. */
import { invalidInput } from '../errors.ts';
import { checkKeys, isRecord, pathOf } from '../problem/check-values.ts';
import { cellFieldKeys, keysOf } from '../problem/vocabulary.ts';
import { describe, quote } from '../problem/wording.ts';

/** A field given as `{ "file": path }`. Its array belongs at `holder[key]`. */
export interface FileField {
  readonly name: string;
  readonly path: string;
  readonly holder: Record<string, unknown>;
  readonly key: string;
  /** For a level set, which may be a mesh: the keys that were given beside `file`. */
  readonly placement?: Record<string, unknown>;
}

/** Valid for every field, so that the rest of a problem can be checked before any file is read. */
const PLACEHOLDER = 1;
const PLACEHOLDER_TRIANGLES = new Float32Array(9);

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

const CONDITION = /(dirichlet|neumann|robin\.(a|b|value))/.source;

const anyPathOf = (...patterns: string[]): RegExp => new RegExp(`^(${patterns.join('|')})$`);

const LEVEL_SET_PATH = /^(body|interface)\.levelSet$/;

/** The paths that hold a field which may be an array. */
const FIELD_PATH = anyPathOf(
  ...cellFieldKeys,
  'exact',
  'time\\.initial',
  `boundary\\.\\w+\\.${CONDITION}`,
  `interface\\.(inside|outside)\\.(${keysOf.material.join('|')})`,
);

const SURFACE_FIELD_PATH = anyPathOf(`body\\.${CONDITION}`, 'interface\\.(jump|fluxJump)');

/** The paths that hold a number or a list of numbers. */
const NUMBER_PATH = anyPathOf(
  'version',
  'grid\\.(cells|min|max)',
  'solver\\.(tolerance|maxIterations)',
  'time\\.(end|steps)',
  'refine\\.(min|max|ratio|levels)',
  '(body|interface)\\.levelSet\\.(scale|rotate|translate|fit\\.(min|max))',
);

export function unquoted(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(unquoted);
  return typeof value === 'string' && DECIMAL.test(value.trim()) ? Number(value) : value;
}

function checkFilePath(name: string, file: unknown, formats: string): string {
  if (typeof file !== 'string' || file.trim() === '') {
    throw invalidInput(`${name}.file`, `expected the path of a ${formats} file, got ${describe(file)}.`);
  }
  if (/\p{Cc}/u.test(file)) {
    throw invalidInput(`${name}.file`, `JSON reads a backslash in ${quote(file)} as an escape. Write / for \\.`);
  }
  return file;
}

export function setArrayAside(name: string, holder: Record<string, unknown>, key: string): FileField {
  const path = checkFilePath(name, checkKeys(name, holder[key], keysOf.file).file, '.npy');
  if (/\.stl$/i.test(path)) {
    const cure = 'For a shape that nothing flows into, write "body": { "levelSet": { "file": … }, "neumann": 0 }.';
    throw invalidInput(name, `takes a .npy array, and only a levelSet may be an STL mesh. ${cure}`);
  }
  holder[key] = PLACEHOLDER;
  return { name, path, holder, key };
}

function setShapeAside(name: string, holder: Record<string, unknown>, key: string): FileField {
  const { file, ...placement } = checkKeys(name, holder[key], keysOf.shapeFile);
  normalise(placement, name);
  holder[key] = { triangles: PLACEHOLDER_TRIANGLES, ...placement };
  return { name, path: checkFilePath(name, file, '.stl or .npy'), holder, key, placement };
}

function normaliseVelocity(components: unknown[]): FileField[] {
  const holder = components as unknown as Record<string, unknown>;
  return components.flatMap((value, axis) => {
    if (isRecord(value)) return setArrayAside(`velocity[${axis}]`, holder, String(axis));
    components[axis] = typeof value === 'boolean' ? Number(value) : unquoted(value);
    return [];
  });
}

/** Takes numbers out of quotes and sets files aside, in place. Returns the fields that wait for a file. */
export function normalise(holder: Record<string, unknown>, parent = ''): FileField[] {
  return Object.entries(holder).flatMap(([key, value]): FileField[] => {
    const name = pathOf(parent, key);
    if (NUMBER_PATH.test(name)) {
      holder[key] = unquoted(value);
      return [];
    }
    if (name === 'velocity' && Array.isArray(value)) return normaliseVelocity(value);
    if (name === 'refine' && Array.isArray(value)) value.filter(isRecord).forEach((entry) => normalise(entry, name));
    if (isRecord(value)) {
      if (LEVEL_SET_PATH.test(name)) return [setShapeAside(name, holder, key)];
      return FIELD_PATH.test(name) ? [setArrayAside(name, holder, key)] : normalise(value, name);
    }
    if (FIELD_PATH.test(name) || SURFACE_FIELD_PATH.test(name)) {
      holder[key] = typeof value === 'boolean' ? Number(value) : unquoted(value);
    }
    return [];
  });
}
