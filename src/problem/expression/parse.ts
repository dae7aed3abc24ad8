/** A precedence-climbing parser. Each method emits steps, and returns the position of the one with its result. */
import { invalidInput } from '../../errors.ts';
import { quote } from '../wording.ts';
import type { Operation } from './kernels.ts';
import { functions, translationOf, unknownName, wrongArity, type Signature } from './names.ts';
import type { Program, Step } from './program.ts';
import { expressionError, tokenize, type Token } from './tokens.ts';

export const MAX_EXPRESSION_LENGTH = 10_000;
export const MAX_EXPRESSION_NESTING = 100;

/** Infix operators, loosest first. All of these group from the left; powers are parsed with their base. */
const levels: readonly { operators: readonly Operation[]; chains: boolean }[] = [
  { operators: ['||'], chains: true },
  { operators: ['&&'], chains: true },
  { operators: ['==', '!='], chains: false },
  { operators: ['<', '<=', '>', '>='], chains: false },
  { operators: ['+', '-'], chains: true },
  { operators: ['*', '/'], chains: true },
];

class Parser {
  readonly #field: string;
  readonly #source: string;
  readonly #variables: readonly string[];
  readonly #tokens: readonly Token[];
  readonly #steps: Step[] = [];
  readonly #emitted = new Map<string, number>();
  #next = 0;
  #depth = 0;

  constructor(field: string, source: string, variables: readonly string[]) {
    this.#field = field;
    this.#source = source;
    this.#variables = variables;
    this.#tokens = tokenize(field, source);
  }

  parse(): Program {
    this.#conditional();
    const { kind, text } = this.#token;
    if (text === ')') this.#fail('this ")" closes nothing. Remove it, or add its "(".');
    if (kind !== 'end') this.#failExpecting('an operator');
    return this.#steps;
  }

  get #token(): Token {
    return this.#tokens[this.#next];
  }

  #accept(symbol: string): boolean {
    const found = this.#token.text === symbol;
    if (found) this.#next++;
    return found;
  }

  #fail(message: string, token = this.#token): never {
    throw expressionError(this.#field, this.#source, token.position, message);
  }

  /** For a token that cannot follow a complete value. */
  #failExpecting(expected: string): never {
    const { kind, text } = this.#token;
    if (kind === 'end') this.#fail(`expected ${expected}, but the expression ends.`);
    let cure = '';
    if (text === ',') cure = ' Write decimals with a point, and no separator between thousands.';
    if (kind !== 'symbol' || text === '(') cure = ` ${translationOf(text) ?? 'Write a product with *.'}`;
    this.#fail(`expected ${expected}, got ${quote(text)}.${cure}`);
  }

  /** A repeated subexpression is emitted once. */
  #emit(step: Step): number {
    const key = JSON.stringify(step);
    const position = this.#emitted.get(key) ?? this.#steps.push(step) - 1;
    this.#emitted.set(key, position);
    return position;
  }

  #apply(operation: Operation, ...operands: number[]): number {
    return this.#emit({ kind: 'operation', operation, operands });
  }

  /** Every cycle of the grammar passes through here, which bounds the stack. */
  #nested(parse: () => number): number {
    if (++this.#depth > MAX_EXPRESSION_NESTING) {
      this.#fail(`the expression nests more than ${MAX_EXPRESSION_NESTING} deep. Flatten it, or give an array.`);
    }
    const result = parse();
    this.#depth--;
    return result;
  }

  #inner(): number {
    return this.#nested(() => this.#conditional());
  }

  #conditional(): number {
    const condition = this.#infix(0);
    if (!this.#accept('?')) return condition;
    const whenTrue = this.#inner();
    if (!this.#accept(':')) this.#failExpecting('the ":" of condition ? a : b');
    return this.#apply('choose', condition, whenTrue, this.#inner());
  }

  #infix(level: number): number {
    if (level === levels.length) return this.#prefixed();
    const { operators, chains } = levels[level];
    let left = this.#infix(level + 1);
    for (let count = 0; ; count++) {
      const operator = operators.find((candidate) => candidate === this.#token.text);
      if (!operator) return left;
      // As C reads it, 0 < x < 1 compares a truth value with 1, which is never what is meant.
      if (count > 0 && !chains) this.#fail('comparisons do not chain. Write a < b && b < c.');
      this.#next++;
      left = this.#apply(operator, left, this.#infix(level + 1));
    }
  }

  #prefixed(): number {
    const operand = (): number => this.#nested(() => this.#prefixed());
    if (this.#accept('-')) return this.#apply('negate', operand());
    if (this.#accept('!')) return this.#apply('not', operand());
    if (this.#accept('+')) return operand();
    const base = this.#value();
    return this.#accept('^') || this.#accept('**') ? this.#apply('^', base, operand()) : base;
  }

  #value(): number {
    const token = this.#token;
    if (this.#accept('(')) {
      const inner = this.#inner();
      this.#close(token);
      return inner;
    }
    if (token.kind === 'end') this.#fail('expected a number, a name or "(", but the expression ends.');
    if (token.kind === 'symbol') this.#fail(`expected a number, a name or "(", got ${quote(token.text)}.`);
    this.#next++;
    if (token.kind === 'name') return this.#named(token);
    const value = Number(token.text);
    if (value === Infinity) this.#fail('this number is too large for float64. Keep it below 1.8e308.', token);
    return this.#emit({ kind: 'number', value });
  }

  #close(opening: Token): void {
    if (this.#token.kind === 'end') this.#fail('this "(" is never closed. Add its ")".', opening);
    if (!this.#accept(')')) this.#failExpecting('an operator or ")"');
  }

  #named(token: Token): number {
    const name = token.text;
    if (name === 'pi') return this.#emit({ kind: 'number', value: Math.PI });
    if (this.#variables.includes(name)) return this.#emit({ kind: 'variable', name });
    const called = this.#token.text === '(';
    const signature = functions.get(name);
    if (!signature) this.#fail(unknownName(name, called, this.#variables), token);
    if (!called) this.#fail(`${name} is a function. Put its argument in brackets: ${name}(…).`, token);
    return this.#call(signature, token);
  }

  #call(signature: Signature, name: Token): number {
    const opening = this.#tokens[this.#next++];
    const operands = this.#token.text === ')' ? [] : [this.#inner()];
    while (this.#accept(',')) operands.push(this.#inner());
    this.#close(opening);
    const complaint = wrongArity(signature, operands.length);
    if (complaint) this.#fail(complaint, name);
    const { operation } = signature;
    if (operation !== 'min' && operation !== 'max') return this.#apply(operation, ...operands);
    return operands.reduce((left, right) => this.#apply(operation, left, right));
  }
}

/** `field` is the expression's path in the problem, and `variables` are the names that it may use besides pi. */
export function parseExpression(field: string, source: string, variables: readonly string[]): Program {
  if (source.length > MAX_EXPRESSION_LENGTH) {
    const excess = `the expression has ${source.length} characters, and the limit is ${MAX_EXPRESSION_LENGTH}`;
    throw invalidInput(field, `${excess}. Shorten it, or give an array.`);
  }
  if (source.trim() === '') throw invalidInput(field, 'the expression is empty. Write one, or leave the key out.');
  return new Parser(field, source, variables).parse();
}
