/** Arithmetic in float64 on a struct of two quads of floats, which hold each number as their sum. */
import { constantOf, uniformLane, type Arithmetic } from './arithmetic.ts';
import type { Node } from './graph.ts';
import type { Value } from './values.ts';

/** Four numbers in two registers, or one scalar where they are all the same. */
type Doubles = readonly Node[];

/** The lanes that a shuffle takes from its two operands, a hexadecimal digit each from the right. */
const [UPPER_HALF, LOWER_HALVES] = [0x3232, 0x5410];

/** For the high words of a result: its low words, and the numbers that both came from. */
const origins = new WeakMap<Node, { low: Node; doubles: Doubles }>();

function promoted({ graph }: Arithmetic, quad: Node): Doubles {
  const lane = uniformLane(quad);
  const halves = lane ? [lane] : [quad, graph.node('shuffle', 'f32', true, [quad, quad], UPPER_HALF)];
  return halves.map((half) => graph.node('promote', 'f64', half.quad, [half]));
}

function demoted(math: Arithmetic, doubles: Doubles): Node {
  const halves = doubles.map((half) => math.graph.node('demote', 'f32', half.quad, [half]));
  return halves.length === 1 ? math.splat(halves[0]) : math.graph.node('shuffle', 'f32', true, halves, LOWER_HALVES);
}

function combined({ graph }: Arithmetic, op: string, a: Doubles, b: Doubles): Doubles {
  // WebAssembly has the cheap maximum only for SIMD registers.
  if (a.length === 1 && b.length === 1 && op !== 'max') return [graph.node(op, 'f64', false, [a[0], b[0]])];
  const halfOf = (doubles: Doubles, half: number): Node =>
    doubles.length === 2 ? doubles[half] : graph.node('splat', 'f64', true, doubles);
  return [0, 1].map((half) => graph.node(op, 'f64', true, [halfOf(a, half), halfOf(b, half)]));
}

function joined(math: Arithmetic, { registers: [high, low] }: Value): Doubles {
  const origin = origins.get(high);
  if (origin?.low === low) return origin.doubles;
  return constantOf(low) === 0
    ? promoted(math, high)
    : combined(math, 'add', promoted(math, high), promoted(math, low));
}

function isExactly({ registers: [high, low] }: Value, number: number): boolean {
  return constantOf(high) === number && constantOf(low) === 0;
}

export function inFloat64(math: Arithmetic, op: 'add' | 'sub' | 'mul' | 'div' | 'max', a: Value, b: Value): Value {
  if (op === 'mul' && (isExactly(a, 0) || isExactly(b, 0))) return isExactly(a, 0) ? a : b;
  // Only a result of this arithmetic is known to be normalised, with its high word the nearest float to the sum.
  const isNeutral = (value: Value, other: Value): boolean =>
    isExactly(value, op === 'mul' ? 1 : 0) && origins.get(other.registers[0])?.low === other.registers[1];
  if ((op === 'add' || op === 'sub' || op === 'mul') && isNeutral(b, a)) return a;
  if ((op === 'add' || op === 'mul') && isNeutral(a, b)) return b;
  const doubles = combined(math, op, joined(math, a), joined(math, b));
  const high = demoted(math, doubles);
  const low = demoted(math, combined(math, 'sub', doubles, promoted(math, high)));
  origins.set(high, { low, doubles });
  return { type: a.type, registers: [high, low] };
}
