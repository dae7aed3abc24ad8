/** The text form of STL, word by word. Letter case, line breaks and the stated normals play no part. */
import { invalidInput } from '../errors.ts';
import { quote } from '../problem/wording.ts';
import { encodingOf } from './text.ts';

export const EXPORT_AGAIN = 'Export or copy it again.';

const HEAD_BYTES = 4096;

/** Some locales write a decimal comma, and Fortran writes D for E. */
const NUMBER = /^[+-]?(\d+[.,]?\d*|[.,]\d+)([ed][+-]?\d+)?$/i;

function decode(bytes: Uint8Array): string {
  const encoding = encodingOf(bytes);
  return encoding === 'utf-32' ? '' : new TextDecoder(encoding).decode(bytes);
}

export function startsAsStlText(file: Uint8Array): boolean {
  const head = decode(file.subarray(0, HEAD_BYTES));
  return /facet\s+normal|outer\s+loop/i.test(head) || (/^\s*solid/i.test(head) && !head.includes('\0'));
}

class Words {
  /** In lower case, and empty at the end of the file. */
  current = '';
  readonly #name: string;
  readonly #text: string;
  readonly #word = /end[ \t]+(?:loop|facet|solid)|[^\s\p{Cc}]+/giu;
  #start = 0;

  constructor(name: string, text: string) {
    this.#name = name;
    this.#text = text;
    this.advance();
  }

  advance(): void {
    const match = this.#start < this.#text.length ? this.#word.exec(this.#text) : null;
    this.#start = match?.index ?? this.#text.length;
    const word = match?.[0].toLowerCase() ?? '';
    this.current = word.startsWith('end') ? word.replace(/\s+/, '') : word;
  }

  /** A name runs to the end of its line, unless the whole file is on that line. */
  skipName(): void {
    const end = /[\r\n]|\sfacet\s+normal\s+\S+\s+\S+\s+\S+\s+outer\s|\sendsolid\b|$/gi;
    end.lastIndex = this.#word.lastIndex;
    this.#word.lastIndex = end.exec(this.#text)!.index;
    this.advance();
  }

  accept(keyword: string): boolean {
    const found = this.current === keyword;
    if (found) this.advance();
    return found;
  }

  expect(keyword: string): void {
    if (!this.accept(keyword)) this.fail(`"${keyword}"`);
  }

  number(): number {
    let value = NUMBER.test(this.current) ? Number(this.current) : Infinity;
    if (Number.isNaN(value)) value = Number(this.current.replace(',', '.').replace('d', 'e'));
    if (!Number.isFinite(value)) this.fail('a finite number');
    this.advance();
    return value;
  }

  fail(expected: string): never {
    const line = this.#text.slice(0, this.#start).split(/\r\n?|\n/).length;
    const found = this.current;
    const fault =
      found === '' || this.#word.lastIndex === this.#text.length
        ? `the file is truncated: it ends on line ${line}, where ${expected} should be`
        : `line ${line}: expected ${expected}, got ${quote(found)}`;
    throw invalidInput(this.#name, `${fault}. ${EXPORT_AGAIN}`);
  }
}

/** A loop of more than three corners becomes a fan of triangles. */
function readFacet(words: Words, coordinates: number[]): void {
  // The normal of a flat triangle may be any spelling of NaN.
  if (words.accept('normal')) for (let i = 0; i < 3 && words.current !== 'outer'; i++) words.advance();
  words.expect('outer');
  words.expect('loop');
  const vertex = (): number[] => {
    words.expect('vertex');
    return [words.number(), words.number(), words.number()];
  };
  const first = vertex();
  let previous = vertex();
  do coordinates.push(...first, ...previous, ...(previous = vertex()));
  while (words.current === 'vertex');
  words.expect('endloop');
  words.expect('endfacet');
}

function decodeAll(file: Uint8Array, name: string): string {
  try {
    return decode(file);
  } catch {
    throw invalidInput(name, `its ${file.length} bytes are more than one text can hold. Export it as binary STL.`);
  }
}

export function readStlText(file: Uint8Array, name: string): Float64Array {
  const words = new Words(name, decodeAll(file, name));
  const coordinates: number[] = [];
  let open = true;
  while (open || words.current !== '') {
    if (words.accept('facet')) {
      open = true;
      readFacet(words, coordinates);
      continue;
    }
    const keyword = /^(solid|endsolid|color$|#|\/\/)/.exec(words.current)?.[0];
    if (!keyword) words.fail(open ? '"facet" or "endsolid"' : '"solid" or the end of the file');
    if (keyword?.endsWith('solid')) open = keyword === 'solid';
    words.skipName();
  }
  return Float64Array.from(coordinates);
}
