/**
 * Random expressions whose results WGSL defines to the bit.
 *
 * Floats are "tame": multiples of 1/4 up to 32. Sums and products of a few such numbers are exact in any order, and are
 * tamed again. No expression is constant as a whole, since WGSL refuses a constant that overflows or divides by 0.
 */
import { integer, type Random } from '../../../src/study/random.ts';
import { pick } from '../../random/draws.ts';
import { drawNumeric, numeric, pathsOf, SCALARS, STORED } from './types.ts';
import type { Numeric, Path, Scalar, Type, Variable } from './types.ts';

export const EDGES = [0, 0, 1, 1, -1, 2, 3, 4, 5, 7, -2, -7, 31, 32, 33, 255, 65536, 2 ** 31 - 1, -(2 ** 31)];

/** WGSL does not count a call as a constant, and the translator does. */
export const IDENTITIES = SCALARS.map((type) => `fn known_${type}(x: ${type}) -> ${type} { return x; }`).join('\n');

export interface Callable {
  readonly name: string;
  readonly result: Type;
  readonly parameters: readonly Type[];
  /** The type that its last parameter points to. */
  readonly pointee?: Type;
}

type Form = () => string;

export class Expressions {
  variables: Variable[] = [];
  readonly functions: Callable[] = [];
  /** Every call is inlined, so few are made. */
  callsLeft = 0;
  readonly #random: Random;

  constructor(random: Random) {
    this.#random = random;
  }

  #pick<Item>(items: readonly Item[]): Item {
    return pick(this.#random, items);
  }

  /** A path of the chosen kind, if there is one. Recent variables are the likeliest. */
  path(suits: (path: Path) => boolean, depth: number): { type: Type; text: string } | undefined {
    const choices = this.variables.map((variable) => pathsOf(variable).filter(suits)).filter((paths) => paths.length);
    if (choices.length === 0) return undefined;
    const { type, text } = this.#pick(choices[Math.floor(Math.sqrt(this.#random()) * choices.length)]);
    const indexed = text((count) => this.index(count, depth));
    const asMember = (whole: string, at: string) => (this.#random() < 0.5 ? whole : `.${'xyzw'[+at]}`);
    const isComponent = this.variables.some(
      (variable) => 'scalar' in variable.type && indexed.startsWith(`${variable.text}[`),
    );
    return { type, text: isComponent ? indexed.replace(/\[(\d)\]$/, asMember) : indexed };
  }

  index(count: number, depth: number): string {
    if (depth <= 0 || this.#random() < 0.4) return `${integer(this.#random, 0, count - 1)}`;
    const [natural, whole] = [() => this.of(numeric('u32'), depth - 1), () => this.of(numeric('i32'), depth - 1)];
    return this.#pick([
      () => `${natural()} % ${count}`,
      () => `min(${natural()}, ${count - 1})`,
      () => `clamp(${whole()}, 0, ${count - 1})`,
    ])();
  }

  /** An abstract constant, at times with arithmetic of its own. */
  #literal(scalar: Scalar): string {
    if (scalar === 'bool') return this.#pick(['true', 'false', '(1 < 2)', '(0.5 == 1)']);
    if (scalar === 'f32')
      return this.#pick(['0', '1', '-1', '2', '0.25', '-1.5', '(7 / 2)', '(7.0 / 2)', '0x1p-1', '1e1', '3.', '4f']);
    const shared = ['0', '1', '1', '2', '3', '4', '8', '31', '(9 / 2)', '(1 << 4)', '(11 % 4)', '0x7fffffff', '0xff'];
    return this.#pick([
      ...shared,
      ...(scalar === 'i32' ? ['-1', '(-7 / 2)', '(-9 >> 1)', '-2147483648', '6i'] : ['0xffffffff', '(1 << 31)', '6u']),
    ]);
  }

  #known(scalar: Scalar): string {
    const edge = this.#pick(EDGES);
    const literal = { i32: edge, u32: edge >>> 0, f32: (edge % 128) / 4, bool: edge > 1 }[scalar];
    return `known_${scalar}(${literal})`;
  }

  #call(type: Type, depth: number): string | undefined {
    const callee = this.#pick(this.functions.filter(({ result }) => result.name === type.name));
    return callee && this.callOf(callee, depth);
  }

  callOf({ name, parameters, pointee }: Callable, depth: number): string | undefined {
    const owners = this.variables.filter(({ text, type }) => /^\(?\*?v/.test(text) && type.name === pointee?.name);
    if (this.callsLeft <= 0 || (pointee && owners.length === 0)) return undefined;
    this.callsLeft--;
    const args = parameters.map((parameter) => this.of(parameter, depth));
    return `${name}(${[...args, ...(pointee ? [`&${this.#pick(owners).text}`] : [])].join(', ')})`;
  }

  of(type: Type, depth: number): string {
    const called = this.#random() < 0.25 && this.#call(type, depth - 1);
    if (called) return called;
    const isLeaf = depth <= 0 || this.#random() < ('scalar' in type ? 0.15 : 0.7);
    const named = isLeaf && this.#random() < 0.85 && this.path((path) => path.type.name === type.name, depth - 1);
    if (named) return named.text;
    if (!('scalar' in type)) {
      const parts = 'members' in type ? type.members : Array<Type>(type.count).fill(type.element);
      return `${type.name}(${parts.map((part) => this.of(part, depth - 1)).join(', ')})`;
    }
    if (isLeaf) return type.count === 1 ? this.#known(type.scalar) : this.#constructed(type, 0);
    const own = { bool: this.#logical, f32: this.#floating, i32: this.#integral, u32: this.#integral }[type.scalar];
    return this.#pick(this.#random() < 0.6 ? own.call(this, type, depth - 1) : this.#general(type, depth - 1))();
  }

  #constructed({ name, scalar, count }: Numeric, depth: number): string {
    if (this.#random() < 0.25) return `${name}(${this.of(numeric(scalar), depth)})`;
    const args: string[] = [];
    for (let left = count; left > 0;) {
      const taken = depth > 0 ? integer(this.#random, 1, Math.min(left, count - 1)) : 1;
      const isLiteral = taken === 1 && left < count && this.#random() < 0.3;
      args.push(isLiteral ? this.#literal(scalar) : this.of(numeric(scalar, taken), depth));
      left -= taken;
    }
    return `${this.#pick([name, `vec${count}`, `vec${count}<${scalar}>`])}(${args.join(', ')})`;
  }

  /** Two operands, of which one may be a literal. With `mixes`, one may be a scalar beside a vector. */
  #pair(type: Numeric, depth: number, mixes = false): [string, string] {
    const isScalar = type.count === 1 || (mixes && this.#random() < 0.3);
    const literal = (): string => this.#literal(type.scalar);
    const constant = (): string =>
      isScalar ? literal() : `vec${type.count}(${Array.from({ length: this.#pick([1, type.count]) }, literal)})`;
    const [one, chance] = [this.of(type, depth), this.#random()];
    const other =
      chance < 0.3 ? constant() : chance < 0.36 ? one : this.of(isScalar ? numeric(type.scalar) : type, depth);
    return this.#random() < 0.7 ? [one, other] : [other, one];
  }

  #joined(operators: string, type: Numeric, depth: number, mixes = false): Form {
    return () => `(${this.#pair(type, depth, mixes).join(` ${this.#pick(operators.split(' '))} `)})`;
  }

  #general(type: Numeric, depth: number): Form[] {
    const { name, scalar, count } = type;
    const wider = (): Numeric => numeric(scalar, integer(this.#random, 2, 4));
    const swizzled = (from = wider()): string =>
      `${this.of(from, depth)}.${Array.from({ length: count }, () => 'xyzw'[integer(this.#random, 0, from.count - 1)]).join('')}`;
    const indexed = (from = wider()): string => `${this.of(from, depth)}[${this.index(from.count, depth + 1)}]`;
    const converted = (from = this.#pick(SCALARS)): string => {
      const value = this.of(numeric(from, count), depth);
      if (scalar === 'f32' && from.match(/[iu]32/)) return `${name}(${value} % 33)`;
      return `${name}(${scalar === 'u32' && from === 'f32' ? `abs(${value})` : value})`;
    };
    return [
      () => `select(${this.#pair(type, depth)}, ${this.of(numeric('bool', this.#pick([1, count])), depth)})`,
      () => `array(${this.#pair(type, depth)}, ${this.of(type, depth)})[${this.index(3, depth + 1)}]`,
      swizzled,
      converted,
      converted,
      count > 1 ? () => this.#constructed(type, depth + 1) : indexed,
    ];
  }

  #logical(type: Numeric, depth: number): Form[] {
    const compared = (): string => this.#joined('== != < <= > >=', numeric(this.#pick(STORED), type.count), depth)();
    const reduced = (): string =>
      `${this.#pick(['all', 'any'])}(${this.of(numeric('bool', drawNumeric(this.#random).count), depth)})`;
    const shortCircuit = (): string => `(${this.of(type, depth)} ${this.#pick(['&&', '||'])} ${this.of(type, depth)})`;
    return [
      ...[compared, compared, compared, this.#joined('& | == !=', type, depth), () => `(!${this.of(type, depth)})`],
      ...(type.count === 1 ? [reduced, shortCircuit, shortCircuit] : []),
    ];
  }

  #ordered(type: Numeric, depth: number): Form[] {
    return [
      () => `${this.#pick(['min', 'max'])}(${this.#pair(type, depth)})`,
      () =>
        `${this.#pick(type.scalar === 'u32' ? ['abs'] : ['abs', '-'])}(${this.of(type, depth)})`.replace(
          /^-.*/s,
          '($&)',
        ),
      () => `clamp(${this.of(type, depth)}, ${type.name}(${integer(this.#random, 0, 3)}), ${type.name}(9))`,
    ];
  }

  #dot({ scalar }: Numeric, depth: number): string {
    return `dot(${this.#pair(numeric(scalar, integer(this.#random, 2, 4)), depth)})`;
  }

  #integral(type: Numeric, depth: number): Form[] {
    const { name, scalar, count } = type;
    const value = (of: Type = type): string => this.of(of, depth);
    const orConstant = (of: Numeric, constants: number[]): string =>
      this.#random() < 0.5 ? value(of) : `${of.name}(${this.#pick(constants)})`;
    const divisors = [1, 2, 3, 4, 7, 16, 2 ** 31 - 1, ...(scalar === 'i32' ? [-1, -4] : [2 ** 31])];
    return [
      ...this.#ordered(type, depth),
      this.#joined('+ -', type, depth, true),
      this.#joined('+ - *', type, depth, true),
      this.#joined('& | ^', type, depth),
      () => `(${value()} ${this.#pick(['/', '%'])} ${orConstant(this.#pick([type, numeric(scalar)]), divisors)})`,
      () => `(${value()} ${this.#pick(['<<', '>>'])} ${orConstant(numeric('u32', count), [0, 1, 2, 5, 31])})`,
      () => `(${this.#pick(['~', 'firstTrailingBit'])}(${value()}))`,
      () => `bitcast<${name}>(${value(numeric(this.#pick(['i32', 'u32']), count))})`,
      // The sign of a zero is not defined.
      () => `bitcast<${name}>(${value(numeric('f32', count))} + 0.125)`,
      ...(count === 1 ? [() => this.#dot(type, depth)] : []),
    ];
  }

  #floating(type: Numeric, depth: number): Form[] {
    const { name, count } = type;
    const [whole, natural] = [numeric('i32', count), numeric('u32', count)];
    const tamed = (form: Form) => (): string => `(${name}(${whole.name}(${form()} * 4) % 129) * 0.25)`;
    const transposed = (columns = integer(this.#random, 2, 4)): string =>
      `transpose(mat${count}x${columns}f(${Array.from({ length: count }, () => this.of(numeric('f32', columns), depth - 1))}))` +
      `[${this.index(columns, depth)}]`;
    return [
      ...this.#ordered(type, depth),
      tamed(this.#joined('+ - *', type, depth, true)),
      tamed(() => `(${this.#joined('*', type, depth, true)()} - ${this.of(type, depth)})`),
      () =>
        `bitcast<${name}>((${this.of(natural, depth)} & ${natural.name}(0x807c0000)) | ${natural.name}(0x41000000))`,
      count === 1 ? tamed(() => this.#dot(type, depth)) : transposed,
    ];
  }
}
