/** Rewrites the JSON of a problem file into the forms that the library takes. Anything odd is left for the checker. */
import { invalidInput } from '../errors.ts';
import { checkKeys } from '../problem/check-values.ts';
import { arrayFile, shapeFile } from '../problem/format/files.ts';
import { parse, type Parts } from '../problem/format/schema.ts';
import { isRecord, pathOf } from '../problem/wording.ts';

type Holder = Record<string | number, unknown>;

/** A field given as `{ "file": path }`. Its array belongs at `holder[key]`. */
export interface FileField {
  readonly name: string;
  readonly path: string;
  readonly holder: Holder;
  readonly key: string | number;
  /** For a level set, which may be a mesh: the keys that were given beside `file`. */
  readonly placement?: Record<string, unknown>;
}

/** Valid for every field, so that the rest of a problem can be checked before any file is read. */
const PLACEHOLDER = 1;
const PLACEHOLDER_TRIANGLES = new Float32Array(9);

export const QUOTED_NUMBER = /^\s*[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?\s*$/;

function setArrayAside(name: string, holder: Holder, key: string | number): FileField {
  const path = parse(arrayFile, name, holder[key]).file;
  if (/\.stl$/i.test(path)) {
    const cure = 'For a shape that nothing flows into, write "body": { "levelSet": { "file": … }, "neumann": 0 }.';
    throw invalidInput(name, `takes a .npy array, and only a levelSet may be an STL mesh. ${cure}`);
  }
  holder[key] = PLACEHOLDER;
  return { name, path, holder, key };
}

function setShapeAside(name: string, holder: Holder, key: string | number): FileField {
  const { file, ...placement } = checkKeys(name, holder[key], Object.keys(shapeFile.entries));
  normalise(shapeFile, placement, name);
  holder[key] = { triangles: PLACEHOLDER_TRIANGLES, ...placement };
  return { name, path: parse(shapeFile.entries.file, `${name}.file`, file), holder, key, placement };
}

function normaliseValue(schema: Parts, name: string, holder: Holder, key: string | number): FileField[] {
  const value = holder[key];
  const inner = schema.wrapped ?? schema.getter?.(value);
  if (inner) return normaliseValue(inner, name, holder, key);
  if (isRecord(value) && schema.holds === 'field') return [setArrayAside(name, holder, key)];
  if (isRecord(value) && schema.holds === 'levelSet') return [setShapeAside(name, holder, key)];
  if (isRecord(value) || Array.isArray(value)) return normalise(schema, value, name);

  const isField = schema.holds === 'field' || schema.holds === 'surfaceField';
  const takesNumber = isField || schema.type === 'number' || schema.type === 'picklist';
  const spellsNumber = typeof value === 'string' ? QUOTED_NUMBER.test(value) : isField && typeof value === 'boolean';
  if (takesNumber && spellsNumber) holder[key] = Number(value);
  return [];
}

/** Takes numbers out of quotes and sets files aside, in place. Returns the fields that wait for a file. */
export function normalise({ entries = {}, item }: Parts, container: object, name = ''): FileField[] {
  const keys = Array.isArray(container) ? [...container.keys()] : Object.keys(container);
  return keys.flatMap((key) => {
    const schema = typeof key === 'number' ? item : Object.hasOwn(entries, key) && entries[key];
    return schema ? normaliseValue(schema, pathOf(name, key), container as Holder, key) : [];
  });
}
