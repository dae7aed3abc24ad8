/** Random statements. Every loop ends, and whatever is worked out leaves a trace in the output. */
import { integer, type Random } from '../../../src/study/random.ts';
import { pick } from '../../random/draws.ts';
import type { Expressions } from './expressions.ts';
import { drawNumeric, numeric, type Numeric, type Type, type Variable } from './types.ts';

/** The quads of the output that each invocation owns. */
export const SLOTS = 128;

export interface Setting {
  /** How many more blocks may nest. */
  readonly room: number;
  readonly inLoop?: boolean;
  readonly result?: Type;
}

export class Statements {
  readonly #random: Random;
  readonly #expressions: Expressions;
  readonly #composites: readonly Type[];
  #names = 0;
  #slots = 0;

  constructor(random: Random, expressions: Expressions, composites: readonly Type[]) {
    this.#random = random;
    this.#expressions = expressions;
    this.#composites = composites;
  }

  #of(type: Type, depth = integer(this.#random, 0, 2)): string {
    return this.#expressions.of(type, depth);
  }

  drawType(): Type {
    return this.#random() < 0.25 ? pick(this.#random, this.#composites) : drawNumeric(this.#random);
  }

  /** The names of variables start with v, and only those are pointed to. */
  declare(type: Type, kept: Variable['kept']): string {
    const text = `${kept === 'value' ? 'c' : 'v'}${this.#names++}`;
    this.#expressions.variables.push({ text, type, kept });
    return text;
  }

  /** Mixes a value into a slot of the output. */
  trace({ scalar, count }: Numeric, value: string): string {
    const words = `${numeric('u32', count).name}(${scalar === 'f32' ? `${numeric('i32', count).name}(${value} * 4)` : value})`;
    const slot = `output[index * ${SLOTS} + ${this.#slots++ % SLOTS}]`;
    return `{ let words = vec4u(${words}${', 1'.repeat(4 - count)}); ${slot} = ${slot} * 31 + words; }`;
  }

  /** Of some of the variables in scope. */
  traces(count: number): string[] {
    return Array.from({ length: count }, () => {
      const { type, text } = this.#expressions.path(({ type }) => 'scalar' in type, 0)!;
      return this.trace(type as Numeric, text);
    });
  }

  #declaration(): string {
    const type = this.drawType();
    const kept = pick(this.#random, ['value', 'variable', 'variable'] as const);
    // SwiftShader miscomputes some vectors that are made from a boolean with no initial value.
    const mayBeBare = kept === 'variable' && !JSON.stringify(type).includes('bool');
    const rest = mayBeBare && this.#random() < 0.2 ? `: ${type.name}` : ` = ${this.#of(type)}`;
    return `${kept === 'value' ? 'let' : 'var'} ${this.declare(type, kept)}${rest};`;
  }

  #assignment(): string {
    const { type, text } = this.#expressions.path(({ isWritable }) => isWritable, 2)!;
    if (!('scalar' in type) || type.scalar === 'f32' || this.#random() < 0.4) return `${text} = ${this.#of(type)};`;
    if (type.scalar === 'bool') return `${text} ${pick(this.#random, ['&=', '|='])} ${this.#of(type)};`;
    const operator = pick(this.#random, '+= += -= *= /= %= &= |= ^= <<= >>= ++ --'.split(' '));
    if (!operator.endsWith('=')) return type.count === 1 ? `${text}${operator};` : `${text} += ${type.name}(1);`;
    return `${text} ${operator} ${this.#of(operator.length > 2 ? numeric('u32', type.count) : type)};`;
  }

  /** The first four counters are shared, and each has one operation, whose result no order changes. */
  #atomic(): string {
    const [which, value] = [integer(this.#random, 0, 4), this.#of(numeric('u32'))];
    const operation = ['Add', 'Or', 'Max', 'Store'][which];
    const own = '&counters[4 + index]';
    if (!operation) return this.trace(numeric('u32'), `atomicLoad(${own})`);
    if (operation === 'Store') return `atomicStore(${own}, ${value});`;
    if (this.#random() < 0.5) return `atomic${operation}(&counters[${which}], ${value});`;
    return this.trace(numeric('u32'), `atomic${operation}(${own}, ${value})`);
  }

  #jump({ inLoop, result }: Setting): string {
    if (inLoop && this.#random() < 0.75) return pick(this.#random, ['break;', 'continue;']);
    return result ? `return ${this.#of(result)};` : 'return;';
  }

  #branch(setting: Setting): string {
    const arm = (): string => this.block(setting, () => (this.#random() < 0.3 ? [this.#jump(setting)] : []));
    const first = `if ${this.#of(numeric('bool'), 2)} ${arm()}`;
    return pick(this.#random, [
      () => first,
      () => `${first} else ${arm()}`,
      () => `${first} else ${this.#branch(setting)}`,
    ])();
  }

  #loop(outer: Setting): string {
    const setting = { ...outer, inLoop: true };
    const type = numeric(pick(this.#random, ['i32', 'u32'] as const));
    const bound = this.#random() < 0.5 ? `${pick(this.#random, [0, 1, 2, 3, 3, 4, 9])}` : `(${this.#of(type)} & 3)`;
    const condition = this.#of(numeric('bool'));
    // Only the loop itself writes its counter.
    const counter = this.declare(type, 'value');
    const start = `var ${counter}: ${type.name} =`;
    const loop = pick(this.#random, [
      () => `for (${start} 0; ${counter} < ${bound}; ${counter}++) ${this.block(setting)}`,
      () => `for (${start} ${bound}; ${counter} > 0; ${counter}--) ${this.block(setting)}`,
      () => `for (${start} 1; ${counter} <= ${bound}; ${counter} += 2) ${this.block(setting)}`,
      () =>
        `for (${start} 0; ${counter} < ${bound}; ${counter}++) ${this.block(setting, () => [`if ${condition} { ${counter}++; }`])}`,
      () => `{ ${start} 0; while ${counter} < ${bound} && ${condition} { ${counter}++; ${this.block(setting)} } }`,
    ])();
    this.#expressions.variables.pop();
    return loop;
  }

  #call(): string {
    const callee = pick(this.#random, this.#expressions.functions);
    const call = callee && this.#expressions.callOf(callee, 1);
    if (!call) return this.#assignment();
    return this.#random() < 0.3 ? `${call};` : `let ${this.declare(callee.result, 'value')} = ${call};`;
  }

  #statement(setting: Setting): string {
    const inner = { ...setting, room: setting.room - 1 };
    const [declaration, assignment] = [() => this.#declaration(), () => this.#assignment()];
    const simple = [
      declaration,
      declaration,
      assignment,
      assignment,
      assignment,
      () => this.#atomic(),
      () => this.#call(),
    ];
    const nested = [() => this.#branch(inner), () => this.#loop(inner)];
    return pick(this.#random, setting.room > 0 && this.#random() < 0.4 ? nested : simple)();
  }

  /** `ending` is written while the block's variables are still in scope. */
  block(setting: Setting, ending: () => string[] = () => [], length = integer(this.#random, 1, 3)): string {
    const height = this.#expressions.variables.length;
    const body = Array.from({ length }, () => this.#statement(setting));
    const lines = [...body, ...this.traces(integer(this.#random, 0, 1)), ...ending()];
    this.#expressions.variables.length = height;
    return `{\n${lines.join('\n').replace(/^/gm, '  ')}\n}`;
  }
}
