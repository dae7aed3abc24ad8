import { invalidInput, type VcycleError } from '../../errors.ts';
import { pointAt, quote } from '../wording.ts';

export interface Token {
  readonly kind: 'number' | 'name' | 'symbol' | 'end';
  readonly text: string;
  readonly position: number;
}

const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?/;
const NAME = /[\p{L}_][\p{L}\d_]*/u;
const SYMBOL = /\*\*|&&|\|\||[<>=!]=|[-+*/^<>!?:(),]/;
const TOKEN = new RegExp(`(${NUMBER.source})|(${NAME.source})|(${SYMBOL.source})|\\S`, 'gu');

/** Characters that other notations use, and what this one has in their place. */
const cures: readonly (readonly [characters: string, cure: string])[] = [
  ['=', 'Compare with ==, and leave out any "f =" at the start.'],
  ['&', 'Write && for "and".'],
  ['|', 'Write || for "or", and abs(a) for a magnitude.'],
  ['~', 'Write ! for "not".'],
  ['%', 'Write a - b*floor(a/b) for a remainder.'],
  ['[]{}', 'Group with round brackets.'],
  ['−–—', 'Write a minus as the plain hyphen, -.'],
  ['×·⋅', 'Multiply with *.'],
  ['²³', 'Write a power with ^.'],
  ['≤≥≠', 'Compare with <=, >= and !=.'],
  ['.', 'Write functions and operators with no prefix: sin(x), a*b.'],
];

export function expressionError(field: string, source: string, position: number, message: string): VcycleError {
  return invalidInput(field, `${message}\n${pointAt(source, position)}`);
}

/** The last token is always the end. */
export function tokenize(field: string, source: string): Token[] {
  const tokens = Array.from(source.matchAll(TOKEN), ({ 0: text, 1: number, 2: name, 3: symbol, index }): Token => {
    if (number || name || symbol) return { kind: number ? 'number' : name ? 'name' : 'symbol', text, position: index };
    const cure = cures.find(([characters]) => characters.includes(text))?.[1] ?? 'Remove it.';
    const message = /\.(npy|npz|stl)\s*$/i.test(source)
      ? `a text is read as an expression. In a problem file, name a file with { "file": ${quote(source)} }.`
      : `${quote(text)} has no meaning in an expression. ${cure}`;
    throw expressionError(field, source, index, message);
  });
  return [...tokens, { kind: 'end', text: '', position: source.trimEnd().length }];
}
