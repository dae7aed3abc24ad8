/** Questions about the text of a problem, and changes to it that keep its comments and layout. */
import { findNodeAtLocation, parse, parseTree, type Node } from 'jsonc-parser';
import { equation } from '../../../src/problem/format/saddle.ts';
import { choiceOf } from '../../../src/problem/format/schema.ts';
import type { Failure } from '../common/failure.ts';

export interface Span {
  from: number;
  to: number;
}

/** With no fewer cells along an axis, a shape still shows. */
const FEWEST_CELLS = 8;

/** The parser recurses, so brackets that nest without end overflow its stack. */
function treeOf(text: string): Node | undefined {
  try {
    return parseTree(text);
  } catch {
    return undefined;
  }
}

/** The text with its cell counts multiplied by `factor`. It is left alone if it has none. */
export function withCellsScaled(text: string, factor: number): string {
  const root = treeOf(text);
  const list = root && findNodeAtLocation(root, ['grid', 'cells']);
  if (list?.type !== 'array' || list.children!.some(({ type }) => type !== 'number')) return text;
  const counts = list.children!.map(({ value }) => Math.max(Math.min(value, FEWEST_CELLS), Math.round(value * factor)));
  return `${text.slice(0, list.offset)}[${counts.join(', ')}]${text.slice(list.offset + list.length)}`;
}

/** Of a text that is known to be a problem. */
export function cellsIn(text: string): number[] {
  return parse(text).grid.cells;
}

export function equationIn(text: string): unknown {
  return choiceOf(nearestNode(text, 'equation')?.value, equation.choices);
}

/** The part of the text that a failure is about: a character where the message points at one, else a key and value. */
export function placeOf({ message, field = '' }: Failure, text: string): Span | undefined {
  const [, line, column] = /^[^\n]*?: line (\d+), column (\d+): /.exec(message) ?? [];
  if (line) {
    const earlierLines = text.split('\n').slice(0, Number(line) - 1);
    const from = earlierLines.reduce((sum, { length }) => sum + length + 1, Number(column) - 1);
    return wordAt(text, Math.min(from, text.length));
  }
  const node = nearestNode(text, field);
  if (!node) return undefined;
  const whole = node.parent?.type === 'property' ? node.parent : node;
  return pointedAt(message, text, node) ?? { from: whole.offset, to: whole.offset + whole.length };
}

function nearestNode(text: string, field: string): Node | undefined {
  const root = treeOf(text);
  const path = (field.match(/[^.[\]]+/g) ?? []).map((step) => (/^\d+$/.test(step) ? Number(step) : step));
  for (; root && path.length > 0; path.pop()) {
    const node = findNodeAtLocation(root, path);
    if (node) return node;
  }
  return undefined;
}

/** A message about an expression ends with an excerpt of it, and a caret under that. */
function pointedAt(message: string, text: string, { offset, length }: Node): Span | undefined {
  const [, cut = '', excerpt, indent] = /\n {2}(…?)(.*?)…?\n {2}( *)\^$/.exec(message) ?? [];
  const start = excerpt ? text.slice(offset, offset + length).indexOf(excerpt) : -1;
  return start < 0 ? undefined : wordAt(text, offset + start + indent.length - cut.length);
}

function wordAt(text: string, from: number): Span {
  return { from, to: from + (/^(\w+|.)/.exec(text.slice(from))?.[0].length ?? 0) };
}
