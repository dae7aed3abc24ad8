/** The phrases that error messages are made of, and the types and paths that they name. */

const QUOTED_LENGTH = 40;
const EXCERPT_REACH = 40;
const SHOWN_KEY_LENGTH = 60;

/** The built-in type of an object, such as `Float32Array`. Unlike `instanceof`, it holds across realms. */
export function typeName(value: unknown): string {
  return Object.prototype.toString.call(value).slice('[object '.length, -1);
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeName(value) === 'Object';
}

/** The path of a key, or of an index in a list. The problem itself has the empty path. */
export function pathOf(parent: string, key: string | number): string {
  if (typeof key === 'number') return `${parent}[${key}]`;
  const shown = key.length <= SHOWN_KEY_LENGTH && /^[\p{L}\p{N}$_-]+$/u.test(key) ? key : quote(key);
  return parent ? `${parent}.${shown}` : shown;
}

export function quote(text: string): string {
  return JSON.stringify(text.length > QUOTED_LENGTH ? `${text.slice(0, QUOTED_LENGTH)}…` : text);
}

export function describe(value: unknown): string {
  if (value === undefined) return 'nothing';
  if (typeof value === 'string') return `the text ${quote(value)}`;
  if (typeof value === 'bigint') return `the BigInt ${value}n`;
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) return `a list of ${counted(value.length, 'item')}`;
  const type = typeName(value);
  return type === 'Object' ? 'an object' : `${/^[AEIO]/.test(type) ? 'an' : 'a'} ${type}`;
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

export function listed(words: readonly string[], conjunction: 'and' | 'or'): string {
  return words.length < 2 ? words.join('') : `${words.slice(0, -1).join(', ')} ${conjunction} ${words.at(-1)}`;
}

/** Two indented lines: the text around `position`, and a caret under that place. */
export function pointAt(text: string, position: number): string {
  const start = Math.max(0, position - EXCERPT_REACH);
  const end = position + EXCERPT_REACH;
  const before = (start > 0 ? '…' : '') + text.slice(start, position);
  const after = text.slice(position, end) + (end < text.length ? '…' : '');
  return `  ${(before + after).replace(/\p{Cc}/gu, ' ')}\n  ${' '.repeat(before.length)}^`;
}
