/** What is known of an integer while translating. It decides the tests for a side of the grid where none is near. */
import type { Node } from './graph.ts';

/** The least and the greatest value, of all lanes of a quad. */
export type Bounds = readonly [least: number, most: number];

const WHOLE: Partial<Record<string, Bounds>> = { u32: [0, 2 ** 32 - 1], i32: [-(2 ** 31), 2 ** 31 - 1], bool: [0, 1] };

function union(a: Bounds, b: Bounds): Bounds {
  return [Math.min(a[0], b[0]), Math.max(a[1], b[1])];
}

/** For an operation that is monotone in each operand. */
function corners(a: Bounds, b: Bounds, combine: (x: number, y: number) => number): Bounds {
  const values = [combine(a[0], b[0]), combine(a[0], b[1]), combine(a[1], b[0]), combine(a[1], b[1])];
  return [Math.min(...values), Math.max(...values)];
}

/** As if nothing overflowed. A constant that is added counts with its sign, as it may stand for a subtraction. */
function exactBounds({ op, args, value }: Node): Bounds | undefined {
  if (op === 'const') return [value, value];
  if (args.length === 0 || args[0].scalar === 'f32') return undefined;
  const a = boundsOf(args[0]);
  const b = args.length > 1 ? boundsOf(args[1]) : a;
  switch (op) {
    case 'bitcast':
    case 'lane':
    case 'select':
      return union(a, b);
    case 'pack':
      return args.map(boundsOf).reduce(union);
    case 'add': {
      const [least, most] = args[1].op === 'const' ? [args[1].value | 0, args[1].value | 0] : b;
      return [a[0] + least, a[1] + most];
    }
    case 'sub':
      return remainderBounds(args[0], args[1]) ?? [a[0] - b[1], a[1] - b[0]];
    case 'mul':
      return corners(a, b, (x, y) => x * y);
    case 'min':
    case 'max':
      return corners(a, b, Math[op]);
    case 'div':
      return b[0] > 0 ? corners(a, b, (x, y) => Math.trunc(x / y)) : undefined;
    case 'shl':
    case 'shr':
      return b[1] < 32 ? corners(a, b, (x, y) => Math.floor(x * 2 ** (op === 'shl' ? y : -y))) : undefined;
    case 'and':
      return b[0] >= 0 ? [0, b[1]] : undefined;
    case 'or':
    case 'xor':
      return a[0] >= 0 && b[0] >= 0 ? [0, 2 ** (32 - Math.clz32(a[1] | b[1])) - 1] : undefined;
  }
}

/** a − (a / n)·n lies below n. */
function remainderBounds(a: Node, { op, args: [quotient, n] }: Node): Bounds | undefined {
  const isRemainder = op === 'mul' && quotient.op === 'div' && quotient.args[0] === a && quotient.args[1] === n;
  return isRemainder && n.op === 'const' && n.value > 0 && boundsOf(a)[0] >= 0 ? [0, n.value - 1] : undefined;
}

function fits(bounds: Bounds | undefined, whole: Bounds): bounds is Bounds {
  return bounds !== undefined && bounds[0] >= whole[0] && bounds[1] <= whole[1];
}

/** For an integer or a boolean. */
export function boundsOf(node: Node): Bounds {
  if (node.bounds) return node.bounds;
  const [exact, whole] = [exactBounds(node), WHOLE[node.scalar]!];
  return (node.bounds = fits(exact, whole) ? exact : whole);
}

/** A scalar as another plus a constant, where that sum does not overflow. */
function shifted(node: Node): [Node, number] {
  const isShifted = node.op === 'add' && node.args[1].op === 'const' && fits(exactBounds(node), WHOLE[node.scalar]!);
  return isShifted ? [node.args[0], node.args[1].value | 0] : [node, 0];
}

/** The bounds of a − b, which are closer than those of the two show where they have a part in common. */
function differenceBounds(a: Node, b: Node): Bounds {
  const [[baseA, shiftA], [baseB, shiftB]] = [shifted(a), shifted(b)];
  if (baseA === baseB) return [shiftA - shiftB, shiftA - shiftB];
  if (b.op === 'min') {
    const [one, other] = b.args.map((arg) => differenceBounds(a, arg));
    return [Math.max(one[0], other[0]), Math.max(one[1], other[1])];
  }
  const [one, other] = [boundsOf(a), boundsOf(b)];
  return [one[0] - other[1], one[1] - other[0]];
}

/** The outcome of a comparison of integers, if it is certain. */
export function decide(op: string, a: Node, b: Node): boolean | undefined {
  if (a.scalar !== 'u32' && a.scalar !== 'i32') return undefined;
  const [least, most] = differenceBounds(a, b);
  if (op === 'lt') return most < 0 ? true : least >= 0 ? false : undefined;
  if (op === 'le') return most <= 0 ? true : least > 0 ? false : undefined;
  return least > 0 || most < 0 ? op === 'ne' : least === most ? op === 'eq' : undefined;
}

/** Whether an integer is odd, if that is certain. */
export function lowestBit({ op, args, value }: Node): number | undefined {
  if (op === 'const') return value & 1;
  if (op !== 'add' && op !== 'mul') return undefined;
  const last = args[1].op === 'const' ? args[1].value & 1 : undefined;
  if (last === undefined || (op === 'mul' && last === 0)) return last;
  const first = lowestBit(args[0]);
  return first === undefined || op === 'mul' ? first : first ^ last;
}
