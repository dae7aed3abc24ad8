/** Turns any nesting of plain data and typed arrays into JSON plus a list of arrays, and back. */
import { type ErrorCode, invalidInput, VcycleError } from '../../src/errors.ts';

type Entries = [key: string, value: Packed][];
type PackedError = { name: string; message: string; stack?: string; code?: ErrorCode; field?: string };

export type Packed =
  | null
  | boolean
  | number
  | string
  | ['undefined']
  | ['number' | 'bigint', string]
  | ['array', index: number]
  | ['list', Packed[]]
  | ['object', Entries]
  | ['error', PackedError];

const MAX_DEPTH = 200;

/** Appends the typed arrays in `value` to `arrays`, without copying them. `path` names the value in messages. */
export function pack(value: unknown, arrays: ArrayBufferView[], path: string, depth = 0): Packed {
  if (value === null || typeof value === 'boolean' || typeof value === 'string') return value;
  if (value === undefined) return ['undefined'];
  if (typeof value === 'bigint') return ['bigint', String(value)];
  if (Object.is(value, -0)) return ['number', '-0'];
  if (typeof value === 'number') return Number.isFinite(value) ? value : ['number', String(value)];
  if (value instanceof Error) return ['error', packError(value)];
  if (ArrayBuffer.isView(value) && !(value instanceof DataView)) {
    const known = arrays.indexOf(value);
    return ['array', known >= 0 ? known : arrays.push(value) - 1];
  }
  if (depth > MAX_DEPTH) {
    throw invalidInput(path.slice(0, 60), `is circular or nested more than ${MAX_DEPTH} deep. Flatten it.`);
  }
  if (Array.isArray(value)) {
    return ['list', Array.from(value, (item, index) => pack(item, arrays, `${path}[${index}]`, depth + 1))];
  }
  if (isPlainObject(value)) {
    const entries = Object.entries(value);
    return ['object', entries.map(([key, item]) => [key, pack(item, arrays, `${path}.${key}`, depth + 1)])];
  }
  const kind = typeof value === 'object' ? value.constructor.name : typeof value;
  throw invalidInput(path, `a ${kind} cannot cross to or from the page. Pass plain data and typed arrays.`);
}

export function unpack(packed: Packed, arrays: readonly ArrayBufferView[]): unknown {
  if (!Array.isArray(packed)) return packed;
  switch (packed[0]) {
    case 'undefined':
      return undefined;
    case 'number':
      return Number(packed[1]);
    case 'bigint':
      return BigInt(packed[1]);
    case 'array':
      return arrays[packed[1]];
    case 'list':
      return packed[1].map((item) => unpack(item, arrays));
    case 'object':
      return Object.fromEntries(packed[1].map(([key, item]) => [key, unpack(item, arrays)]));
    case 'error':
      return unpackError(packed[1]);
  }
}

function isPlainObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && [Object.prototype, null].includes(Object.getPrototypeOf(value));
}

function packError(error: Error): PackedError {
  const { name, message, stack } = error;
  // By name, as a bundle may hold the class twice: from source, and compiled.
  if (name !== 'VcycleError') return { name, message, stack };
  const { code, field } = error as VcycleError;
  return { name, message, stack, code, field };
}

function unpackError({ name, message, stack, code, field }: PackedError): Error {
  const error = code ? new VcycleError(code, '', { field }) : new Error();
  return Object.assign(error, { name, message }, stack ? { stack } : {});
}
