/** Reads JSON with comments and trailing commas, and says where a mistake is. */
import { printParseErrorCode, visit } from 'jsonc-parser';
import { invalidInput } from '../errors.ts';
import { pathOf, pointAt } from '../problem/wording.ts';
import { REPLACEMENT_CHARACTER } from './text.ts';

const MAX_JSON_NESTING = 32;

const complaints: Record<string, string> = {
  InvalidNumberFormat: 'this is not a number. Write one such as 0.5 or 1e-8.',
  UnexpectedEndOfNumber: 'the number is incomplete. Write one such as 1.0 or 1e-8.',
  PropertyNameExpected: 'expected a key in double quotes.',
  ValueExpected: 'expected a value.',
  ColonExpected: 'expected ":" after the key.',
  CommaExpected: 'expected "," before this, or a closing bracket.',
  CloseBraceExpected: 'expected "}". Close the object, or see whether the file is cut short.',
  CloseBracketExpected: 'expected "]". Close the list, or see whether the file is cut short.',
  EndOfFileExpected: 'there is more after the last closing bracket. Remove it, or check the brackets.',
  UnexpectedEndOfComment: 'the comment never ends. Close it with */.',
  UnexpectedEndOfString: 'the text does not end on its line. Close it with ".',
  InvalidUnicode: 'expected four hexadecimal digits after \\u. In a path, write / for \\.',
  InvalidEscapeCharacter: 'a backslash starts no escape that JSON has. In a path, write / for \\.',
  InvalidCharacter: 'the text holds a tab or another control character. Use a space.',
};

/** What to say about a word that JSON lacks, by how it starts. */
const strayWords: readonly (readonly [RegExp, string])[] = [
  [/^['‘’“”„]/, 'JSON has only straight double quotes. Write ".'],
  [/^#/, 'start a comment with //.'],
  [/^`/, 'remove the Markdown fence around the JSON.'],
  [/^(nan|inf|infinity)$/i, 'JSON has only finite numbers. Write one, or leave the key out.'],
  [/^(True|False)\b/, 'write true and false in lower case.'],
  [/^[-+.−]/, 'write a number such as 0.5 or -1e-8, and put an expression in double quotes.'],
  [/^[\p{L}$_(]/u, 'put keys, names and expressions in double quotes.'],
];

function complaintAbout(error: string, word: string): string {
  const invisible = /^[\s\p{C}]/u.test(word) && word.codePointAt(0)!.toString(16).toUpperCase().padStart(4, '0');
  if (invisible) return `this is the invisible character U+${invisible}. Delete it, or type a plain space.`;
  return (
    complaints[error] ?? strayWords.find(([start]) => start.test(word))?.[1] ?? 'JSON has no such symbol. Remove it.'
  );
}

function locate(text: string, offset: number): { line: number; column: number; excerpt: string } {
  const lines = text.slice(0, offset).split('\n');
  const before = lines[lines.length - 1];
  const [after] = text.slice(offset).split('\n', 1);
  return { line: lines.length, column: before.length + 1, excerpt: pointAt(before + after, before.length) };
}

/** An object or a list that has begun and not yet ended. */
interface Container {
  readonly path: string;
  readonly values: unknown[];
  /** For an object, the offset of each key so far. */
  readonly keys: Map<string, number>;
  lastKey?: string;
}

/** `name` stands for the file in messages. Lines must end in "\n". */
export function parseJson(name: string, text: string): unknown {
  const open: Container[] = [{ path: '', values: [], keys: new Map() }];
  const innermost = (): Container => open[open.length - 1];

  const fail = (field: string, offset: number, message: string): never => {
    const { line, column, excerpt } = locate(text, offset);
    throw invalidInput(field, `line ${line}, column ${column}: ${message}\n${excerpt}`);
  };
  const begin = (offset: number): void => {
    if (open.length > MAX_JSON_NESTING) {
      fail(name, offset, `brackets nest more than ${MAX_JSON_NESTING} deep, which no problem needs. Check them.`);
    }
    const { path, lastKey } = innermost();
    open.push({ path: lastKey === undefined ? path : pathOf(path, lastKey), values: [], keys: new Map() });
  };
  const add = (value: unknown): void => void innermost().values.push(value);

  visit(
    text,
    {
      onObjectBegin: begin,
      onArrayBegin: begin,
      onObjectProperty(key, offset) {
        const object = innermost();
        const earlier = object.keys.get(key);
        if (earlier !== undefined) {
          const message = `this key is already given on line ${locate(text, earlier).line}. Keep one of the two.`;
          fail(pathOf(object.path, key), offset, message);
        }
        object.keys.set(key, offset);
        object.lastKey = key;
      },
      onLiteralValue(value: unknown, offset) {
        if (typeof value === 'string' && value.includes(REPLACEMENT_CHARACTER)) {
          fail(name, offset, 'this text is in an encoding that the file does not mark. Save the file as UTF-8.');
        }
        add(value);
      },
      onObjectEnd() {
        const { keys, values } = open.pop()!;
        // Unlike assignment, fromEntries makes "__proto__" an ordinary key.
        add(Object.fromEntries(Array.from(keys.keys(), (key, index) => [key, values[index]])));
      },
      onArrayEnd: () => add(open.pop()!.values),
      onError(code, offset, length) {
        fail(name, offset, complaintAbout(printParseErrorCode(code), text.slice(offset, offset + length)));
      },
    },
    { allowTrailingComma: true, allowEmptyContent: true },
  );
  return open[0].values[0];
}
