/** Operations on registers, with WGSL's meaning. Whatever is known while translating is worked out at once. */
import { decide, lowestBit } from './bounds.ts';
import type { Graph, Node } from './graph.ts';
import type { Scalar } from './types.ts';

const LANES = [0, 1, 2, 3];

/** What each operation does to constants. The result is then rounded to its type. */
const folds: Record<string, (a: number, b: number, scalar: Scalar) => number | boolean> = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b, scalar) => (scalar === 'u32' || scalar === 'i32' ? Math.imul(a, b) : a * b),
  div: (a, b) => a / b,
  rem: (a, b) => a % b,
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
  shl: (a, b, scalar) => (scalar === 'int' ? a * 2 ** b : a << b),
  shr: (a, b, scalar) => (scalar === 'i32' ? a >> b : Math.floor(a / 2 ** (b & 31))),
  min: (a, b) => (b < a ? b : a),
  max: (a, b) => (a < b ? b : a),
  eq: (a, b) => a === b,
  ne: (a, b) => a !== b,
  lt: (a, b) => a < b,
  le: (a, b) => a <= b,
  neg: (a) => -a,
  abs: (a) => Math.abs(a),
  ctz: (a) => (a === 0 ? 32 : 31 - Math.clz32(a & -a)),
};

const COMPARISONS = new Set(['eq', 'ne', 'lt', 'le']);
const COMMUTATIVE = new Set(['add', 'mul', 'and', 'or', 'xor', 'eq', 'ne']);
const KEPT_BY_ZERO = new Set(['add', 'sub', 'or', 'xor', 'shl', 'shr']);
/** The floats nearest to the ends of each integer type, within it. */
const RANGES = { u32: [0, 2 ** 32 - 256], i32: [-(2 ** 31), 2 ** 31 - 128] };

function rounded(scalar: Scalar, value: number): number {
  if (scalar === 'f32') return Math.fround(value);
  if (scalar === 'u32') return value >>> 0;
  if (scalar === 'float') return value;
  return scalar === 'int' ? Math.trunc(value) + 0 : value | 0;
}

export function isFloat(scalar: Scalar): scalar is 'f32' | 'float' {
  return scalar === 'f32' || scalar === 'float';
}

/** The scalar that fills all lanes, if one does. */
export function uniformLane(node: Node): Node | undefined {
  if (!node.quad) return node;
  const { op, args } = node;
  return op === 'pack' && args[0] === args[1] && args[0] === args[2] && args[0] === args[3] ? args[0] : undefined;
}

/** The constant that fills all lanes, if one does. */
export function constantOf(node: Node): number | undefined {
  const lane = uniformLane(node);
  return lane?.op === 'const' ? lane.value : undefined;
}

export function isConstant(node: Node): boolean {
  return node.op === 'const' || (node.op === 'pack' && node.args.every(isConstant));
}

export function bitsOf({ scalar, value }: Node): number {
  return scalar === 'f32' ? new Int32Array(Float32Array.of(value).buffer)[0] : value | 0;
}

/** A node as quotient·by + remainder, where the two are at hand as the counters of loops; see launch.ts. */
interface Division {
  readonly by: number;
  readonly quotient: Node;
  readonly remainder: Node;
}

export class Arithmetic {
  readonly graph: Graph;
  /** A function is told the constant by which its node is divided. */
  readonly divisions = new Map<Node, Division | ((by: number) => void)>();

  constructor(graph: Graph) {
    this.graph = graph;
  }

  constant(scalar: Scalar, value: number, quad = false): Node {
    const lane = this.graph.constant(scalar, rounded(scalar, value));
    return quad ? this.splat(lane) : lane;
  }

  u32(value: number): Node {
    return this.constant('u32', value);
  }

  splat(lane: Node): Node {
    return this.pack([lane, lane, lane, lane]);
  }

  pack(lanes: readonly Node[]): Node {
    const [source] = lanes[0].args;
    if (lanes.every(({ op, args, value }, at) => op === 'lane' && args[0] === source && value === at)) return source;
    return this.graph.node('pack', lanes[0].scalar, true, lanes);
  }

  lane(quad: Node, at: number): Node {
    return quad.op === 'pack' ? quad.args[at] : this.graph.node('lane', quad.scalar, false, [quad], at);
  }

  /** Quads that are constant, or the same in all lanes, are cheaper to work on as scalars. */
  #byLane(args: readonly Node[], forced: boolean, work: (...lanes: Node[]) => Node): Node | undefined {
    if (!args[0].quad) return undefined;
    if (args.every(uniformLane)) return this.splat(work(...args.map((arg) => arg.args[0])));
    if (!forced && !args.every(isConstant)) return undefined;
    return this.pack(LANES.map((at) => work(...args.map((arg) => this.lane(arg, at)))));
  }

  unary(op: 'neg' | 'abs' | 'ctz' | 'not', a: Node): Node {
    const { scalar, quad } = a;
    if (op === 'not') return this.binary('xor', a, this.constant(scalar, scalar === 'bool' ? 1 : -1, quad));
    if (a.op === 'const') return this.constant(scalar, Number(folds[op](a.value, 0, scalar)));
    if (op === 'abs' && scalar === 'u32') return a;
    if (op === 'neg' && scalar !== 'f32') return this.binary('sub', this.constant(scalar, 0, quad), a);
    if (op === 'abs' && scalar === 'i32') return this.binary('max', a, this.unary('neg', a));
    return this.#byLane([a], op === 'ctz', (lane) => this.unary(op, lane)) ?? this.graph.node(op, scalar, quad, [a]);
  }

  binary(op: string, a: Node, b: Node): Node {
    const { scalar, quad } = a;
    const result = COMPARISONS.has(op) ? 'bool' : scalar;
    const dividesIntegers = (op === 'div' || op === 'rem') && !isFloat(scalar);
    const shifts = op === 'shl' || op === 'shr';
    const lacksSimd = dividesIntegers || (shifts && !uniformLane(b));
    const byLane = quad && this.#byLane([a, b], lacksSimd, (one, other) => this.binary(op, one, other));
    if (byLane) return byLane;
    const atHand = (op === 'div' || op === 'sub') && !isFloat(scalar) && this.#partOfDivision(op, a, b);
    if (atHand) return atHand;
    if (dividesIntegers && (b.op !== 'const' || b.value <= 0)) return this.#divide(op, a, b);
    if (a.op === 'const' && b.op === 'const') return this.constant(result, Number(folds[op](a.value, b.value, scalar)));
    if (COMMUTATIVE.has(op) && (isConstant(a) || (!isConstant(b) && b.id < a.id))) [a, b] = [b, a];

    // WGSL lets a compiler ignore infinities and the sign of zero.
    const known = constantOf(b);
    if (known === 0 && KEPT_BY_ZERO.has(op)) return a;
    if (known === 0 && (op === 'mul' || op === 'and')) return b;
    if (known === 1 && (op === 'mul' || op === 'div')) return a;
    if (known === 1 && scalar === 'bool' && (op === 'and' || op === 'or')) return op === 'and' ? a : b;
    if (known === 1 && op === 'xor' && a.op === 'xor' && a.args[1] === b) return a.args[0];
    if (a === b && (op === 'sub' || op === 'xor') && scalar !== 'f32') return this.constant(scalar, 0, quad);

    if (!isFloat(scalar)) {
      const simpler = this.#simplifyIntegers(op, a, b);
      if (simpler) return simpler;
    }
    return this.graph.node(op, result, quad, [a, shifts ? uniformLane(b)! : b]);
  }

  #simplifyIntegers(op: string, a: Node, b: Node): Node | undefined {
    const picks = op === 'min' || op === 'max';
    if (picks || COMPARISONS.has(op)) {
      const outcome = decide(picks ? 'le' : op, a, b) ?? (picks && decide('le', b, a) ? false : undefined);
      if (outcome === undefined) return undefined;
      return picks ? (outcome === (op === 'min') ? a : b) : this.constant('bool', Number(outcome), a.quad);
    }
    if (op === 'sub' && a.op === 'add' && a.args[0] === b) return a.args[1];
    if (b.op !== 'const') return undefined;
    if (op === 'sub') return this.binary('add', a, this.constant(a.scalar, -b.value));
    if (op === 'add' && a.op === 'add' && a.args[1].op === 'const') {
      return this.binary('add', a.args[0], this.binary('add', a.args[1], b));
    }
    const bit = op === 'and' && b.value === 1 ? lowestBit(a) : undefined;
    return bit === undefined ? undefined : this.constant(a.scalar, bit);
  }

  /** a / by, or a − quotient·by. */
  #partOfDivision(op: string, a: Node, b: Node): Node | undefined {
    const natural = (node: Node): Node => (node.op === 'bitcast' ? node.args[0] : node);
    const division = this.divisions.get(natural(a));
    if (typeof division === 'function' && op === 'div' && b.op === 'const') division(b.value);
    if (typeof division !== 'object') return undefined;
    const quotient = this.bitcast(division.quotient, a.scalar);
    const by = this.constant(a.scalar, division.by);
    if (op === 'div') return b === by ? quotient : undefined;
    return b === this.binary('mul', quotient, by) ? this.bitcast(division.remainder, a.scalar) : undefined;
  }

  /** WebAssembly traps on a divisor of 0, and on an overflow. WGSL divides by 1 instead. */
  #divide(op: string, a: Node, b: Node): Node {
    const number = (value: number): Node => this.constant(a.scalar, value);
    const negates = a.scalar === 'u32' ? this.constant('bool', 0) : this.binary('eq', b, number(-1));
    const divisor = this.select(this.binary('or', this.binary('eq', b, number(0)), negates), number(1), b);
    const result =
      a.op === 'const' && divisor.op === 'const'
        ? number(Number(folds[op](a.value, divisor.value, a.scalar)))
        : this.graph.node(op, a.scalar, false, [a, divisor]);
    return op === 'rem' ? result : this.select(negates, this.unary('neg', a), result);
  }

  /** `condition` may be one boolean for a whole quad. */
  select(condition: Node, ifTrue: Node, ifFalse: Node): Node {
    const known = constantOf(condition);
    if (known !== undefined || ifTrue === ifFalse) return known ? ifTrue : ifFalse;
    if (condition.op === 'xor' && constantOf(condition.args[1]) === 1) {
      return this.select(condition.args[0], ifFalse, ifTrue);
    }
    // x86 has no comparison of quads for inequality.
    if (condition.op === 'ne')
      return this.select(this.binary('eq', condition.args[0], condition.args[1]), ifFalse, ifTrue);
    const args = [ifTrue, ifFalse, ifTrue.quad && !condition.quad ? this.splat(condition) : condition];
    const byLane = this.#byLane(args, false, (one, other, lane) => this.select(lane, one, other));
    return byLane ?? this.graph.node('select', ifTrue.scalar, ifTrue.quad, args);
  }

  /** The same number in another type. */
  convert(a: Node, scalar: Scalar): Node {
    if (a.scalar === scalar) return a;
    const number = (value: number, of = a.scalar): Node => this.constant(of, value, a.quad);
    const byLane = this.#byLane([a], false, (lane) => this.convert(lane, scalar));
    if (byLane) return byLane;
    if (scalar === 'bool') return this.binary('ne', a, number(0));
    if (isFloat(a.scalar) && (scalar === 'u32' || scalar === 'i32')) {
      const [least, most] = RANGES[scalar];
      a = this.binary('min', this.binary('max', a, number(least)), number(most));
    }
    if (a.op === 'const') return this.constant(scalar, a.value);
    if (a.scalar === 'bool' && a.quad) return this.select(a, number(1, scalar), number(0, scalar));
    if (a.scalar !== 'f32' && scalar !== 'f32') return this.bitcast(a, scalar);
    return this.graph.node('convert', scalar, a.quad, [a]);
  }

  /** The same bits in another type. */
  bitcast(a: Node, scalar: Scalar): Node {
    if (a.scalar === scalar) return a;
    if (a.op === 'bitcast') return this.bitcast(a.args[0], scalar);
    if (a.op === 'const') {
      const value = scalar === 'f32' ? new Float32Array(Int32Array.of(bitsOf(a)).buffer)[0] : bitsOf(a);
      // A constant keeps neither the bits of a NaN nor the sign of a zero.
      if (!Number.isNaN(value) && !Object.is(value, -0)) return this.constant(scalar, value);
    }
    return (
      this.#byLane([a], false, (lane) => this.bitcast(lane, scalar)) ?? this.graph.node('bitcast', scalar, a.quad, [a])
    );
  }
}
