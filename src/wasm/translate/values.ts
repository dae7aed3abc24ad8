/** WGSL's values as lists of registers: their construction, their parts and their operators. */
import { constantOf, type Arithmetic } from './arithmetic.ts';
import type { Node } from './graph.ts';
import { untranslatable } from './syntax.ts';
import { countOf, elementOf, isAbstract, isQuad, layoutOf, numeric } from './types.ts';
import type { Numeric, Scalar, Type } from './types.ts';

export interface Value {
  readonly type: Type;
  readonly registers: readonly Node[];
}

const OPERATORS: Record<string, string> = {
  ...{ '+': 'add', '-': 'sub', '*': 'mul', '/': 'div', '%': 'rem', '&': 'and', '|': 'or', '^': 'xor' },
  ...{ '<<': 'shl', '>>': 'shr', '==': 'eq', '!=': 'ne', '<': 'lt', '<=': 'le', '>': 'lt', '>=': 'le' },
};

export function scalarValue(node: Node): Value {
  return { type: numeric(node.scalar), registers: [node] };
}

export function numericType({ type }: Value): Numeric {
  if ('scalar' in type) return type;
  throw untranslatable('arithmetic on a matrix, an array or a struct');
}

/** The type to which the others convert by themselves. */
export function commonScalar(values: readonly Value[]): Scalar {
  let common: Scalar = 'int';
  for (let at = 0; at < values.length; at++) {
    const { scalar } = numericType(values[at]);
    if (!isAbstract(scalar)) return scalar;
    if (scalar === 'float') common = scalar;
  }
  return common;
}

export class Values {
  readonly math: Arithmetic;
  readonly #zeros = new Map<Type, Value>();
  readonly #literals = new Map<string, Value>();

  constructor(math: Arithmetic) {
    this.math = math;
  }

  literal(text: string): Value {
    if (!this.#literals.has(text)) this.#literals.set(text, this.#readLiteral(text));
    return this.#literals.get(text)!;
  }

  #readLiteral(text: string): Value {
    if (text === 'true' || text === 'false') return scalarValue(this.math.constant('bool', Number(text === 'true')));
    const hexadecimal = /^0x([\da-f]*)\.?([\da-f]*)(?:p([+-]?\d+))?([iuf]?)$/i.exec(text);
    const suffix = hexadecimal?.[4] ?? /[iuf]?$/.exec(text)![0];
    const value = hexadecimal
      ? parseInt(hexadecimal[1] + hexadecimal[2], 16) * 2 ** (Number(hexadecimal[3] ?? 0) - 4 * hexadecimal[2].length)
      : parseFloat(text);
    const abstract = (hexadecimal ? /[.p]/i : /[.e]/i).test(text) ? 'float' : 'int';
    return scalarValue(this.math.constant(suffix ? (`${suffix}32` as Scalar) : abstract, value));
  }

  zero(type: Type): Value {
    if (!this.#zeros.has(type)) {
      const registers = layoutOf(type).registers.map(({ scalar, quad }) => this.math.constant(scalar, 0, quad));
      this.#zeros.set(type, { type, registers });
    }
    return this.#zeros.get(type)!;
  }

  components({ type, registers }: Value): readonly Node[] {
    return isQuad(type) ? [0, 1, 2, 3].map((at) => this.math.lane(registers[0], at)) : registers;
  }

  vector(components: readonly Node[]): Value {
    const type = numeric(components[0].scalar, components.length);
    return { type, registers: isQuad(type) ? [this.math.pack(components)] : components };
  }

  /** Works on the registers of up to three values of one shape, among which a scalar stands for a vector of its copies. */
  map(values: readonly Value[], work: (a: Node, b: Node, c: Node) => Node): Value {
    let count = 1;
    for (let at = 0; at < values.length; at++) count = Math.max(count, countOf(values[at].type));
    const registerOf = ({ type, registers }: Value, at: number): Node =>
      type.kind === 'vector' ? registers[at] : count === 4 ? this.math.splat(registers[0]) : registers[0];
    const [a, b = a, c = a] = values;
    const registers: Node[] = [];
    for (let at = 0; at < (count === 4 ? 1 : count); at++) {
      registers.push(work(registerOf(a, at), registerOf(b, at), registerOf(c, at)));
    }
    return { type: numeric(registers[0].scalar, count), registers };
  }

  convert(value: Value, scalar: Scalar): Value {
    return numericType(value).scalar === scalar ? value : this.map([value], (node) => this.math.convert(node, scalar));
  }

  /** A literal takes the type that is asked for, or else the usual one. */
  concrete(value: Value, type?: Type): Value {
    if (!('scalar' in value.type) || !isAbstract(value.type.scalar)) return value;
    return this.convert(value, type && 'scalar' in type ? type.scalar : value.type.scalar === 'int' ? 'i32' : 'f32');
  }

  unified(values: readonly Value[]): Value[] {
    const scalar = commonScalar(values);
    return values.map((value) => this.concrete(value, numeric(scalar)));
  }

  construct(type: Type, args: readonly Value[]): Value {
    if (args.length === 0) return this.zero(type);
    if (!('scalar' in type)) {
      const registers = args.flatMap((arg, index) => this.concrete(arg, elementOf(type, index)).registers);
      if (args.length !== countOf(type)) throw untranslatable('a matrix that is not given by its columns');
      return { type, registers };
    }
    const converted = args.map((arg) => this.convert(arg, type.scalar));
    if (converted[0].type === type) return converted[0];
    if (args.length === 1) return this.vector(Array<Node>(countOf(type)).fill(converted[0].registers[0]));
    return this.vector(converted.flatMap((arg) => this.components(arg)));
  }

  operate(operator: string, left: Value, right: Value): Value {
    const op = OPERATORS[operator];
    let operands: Value[];
    if (op === 'shl' || op === 'shr') {
      const isKnown = constantOf(right.registers[0]) !== undefined;
      operands = [isKnown ? left : this.concrete(left), this.convert(right, 'u32')];
    } else {
      operands = this.unified(operator === '>' || operator === '>=' ? [right, left] : [left, right]);
    }
    if (op === 'rem' && /^f/.test(commonScalar(operands))) throw untranslatable('the remainder of floats');
    return this.map(operands, (a, b) => this.math.binary(op, a, b));
  }

  /** A member or an element whose number is known. */
  part({ type, registers }: Value, index: number): Value {
    if (isQuad(type)) return scalarValue(this.math.lane(registers[0], index));
    const [element, first] = [elementOf(type, index), layoutOf(type).starts[index].register];
    return { type: element, registers: registers.slice(first, first + layoutOf(element).registers.length) };
  }

  #isAt(index: Node, at: number): Node {
    return this.math.binary('eq', index, this.math.constant(index.scalar, at));
  }

  #either(condition: Node, ifTrue: Value, { type, registers }: Value): Value {
    return { type, registers: registers.map((other, at) => this.math.select(condition, ifTrue.registers[at], other)) };
  }

  /** Registers cannot be indexed, so an index that is not known chooses among all the elements. */
  element(whole: Value, index: Node): Value {
    const last = countOf(whole.type) - 1;
    if (index.op === 'const') return this.part(whole, Math.min(index.value >>> 0, last));
    const [quad] = whole.registers;
    if (isQuad(whole.type) && quad.op === 'read') return scalarValue(this.#readLane(quad, index));
    const indexed = this.concrete(whole);
    let chosen = this.part(indexed, last);
    for (let at = 0; at < last; at++) chosen = this.#either(this.#isAt(index, at), this.part(indexed, at), chosen);
    return chosen;
  }

  /** A quad from memory that does not change is still there to be indexed. */
  #readLane({ scalar, args: [address], value }: Node, index: Node): Node {
    const { math } = this;
    const offset = math.binary('mul', math.binary('min', math.bitcast(index, 'u32'), math.u32(3)), math.u32(4));
    return math.graph.node('read', scalar, false, [math.binary('add', address, offset)], value, true);
  }

  withElement(whole: Value, index: Node, element: Value): Value {
    const registers = Array.from({ length: countOf(whole.type) }, (_, at) => {
      const [old, here] = [this.part(whole, at), this.#isAt(index, at)];
      return constantOf(here) === 0 ? old.registers : this.#either(here, element, old).registers;
    }).flat();
    return isQuad(whole.type) ? this.vector(registers) : { type: whole.type, registers };
  }
}
