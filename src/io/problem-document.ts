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
}

/** Valid for every field, so that the rest of a problem can be checked before any file is read. */
const PLACEHOLDER = 1;

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

/** The paths that hold a field. */
const FIELD_PATH = new RegExp(
  `^(${cellFieldKeys.join('|')}|exact|boundary\\.\\w+\\.(dirichlet|neumann|robin\\.(a|b|value)))$`,
);

/** The paths that hold a number or a list of numbers. */
const NUMBER_PATH = /^(version|grid\.(cells|min|max)|solver\.(tolerance|maxIterations))$/;

function unquoted(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(unquoted);
  return typeof value === 'string' && DECIMAL.test(value.trim()) ? Number(value) : value;
}

function checkFilePath(name: string, reference: unknown): string {
  const { file } = checkKeys(name, reference, keysOf.file);
  if (typeof file !== 'string' || file.trim() === '') {
    throw invalidInput(`${name}.file`, `expected the path of a .npy file, got ${describe(file)}.`);
  }
  if (/\p{Cc}/u.test(file)) {
    throw invalidInput(`${name}.file`, `JSON reads a backslash in ${quote(file)} as an escape. Write / for \\.`);
  }
  return file;
}

/** Takes numbers out of quotes and sets files aside, in place. Returns the fields that wait for a file. */
export function normalise(holder: Record<string, unknown>, parent = ''): FileField[] {
  return Object.entries(holder).flatMap(([key, value]): FileField[] => {
    const name = pathOf(parent, key);
    if (NUMBER_PATH.test(name)) {
      holder[key] = unquoted(value);
      return [];
    }
    if (!FIELD_PATH.test(name)) return isRecord(value) ? normalise(value, name) : [];
    if (isRecord(value)) {
      holder[key] = PLACEHOLDER;
      return [{ name, path: checkFilePath(name, value), holder, key }];
    }
    holder[key] = typeof value === 'boolean' ? Number(value) : unquoted(value);
    return [];
  });
}
