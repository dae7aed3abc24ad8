/** WGSL's functions on values, as far as the kernels use them. */
import { inFloat64 } from './float64.ts';
import type { Node } from './graph.ts';
import { countOf, elementOf } from './types.ts';
import { scalarValue, type Value, type Values } from './values.ts';

type Builtin = (values: Values, args: readonly Value[]) => Value;

function pairwise(op: string): Builtin {
  return (values, args) => values.map(values.unified(args), (a, b) => values.math.binary(op, a, b));
}

/** Joins the components of a vector, from the first to the last. */
function reduction(op: string): Builtin {
  return (values, [vector]) => scalarValue(values.components(vector).reduce((a, b) => values.math.binary(op, a, b)));
}

function wide(op: Parameters<typeof inFloat64>[1]): Builtin {
  return (values, [a, b]) => inFloat64(values.math, op, a, b);
}

export const builtins: Readonly<Record<string, Builtin | undefined>> = {
  // These five are not WGSL's; see shaders/float64/wide.wgsl.
  float64Sum: wide('add'),
  float64Difference: wide('sub'),
  float64Product: wide('mul'),
  float64Quotient: wide('div'),
  float64Larger: wide('max'),

  min: pairwise('min'),
  max: pairwise('max'),
  all: reduction('and'),
  any: reduction('or'),
  abs: (values, args) => values.map(args, (a) => values.math.unary('abs', a)),
  dot: (values, args) => reduction('add')(values, [pairwise('mul')(values, args)]),
  clamp: (values, [x, least, most]) => pairwise('min')(values, [pairwise('max')(values, [x, least]), most]),

  select(values, [ifFalse, ifTrue, condition]) {
    const choices = values.unified([ifTrue, ifFalse]).map((choice) => values.concrete(choice));
    return values.map([condition, ...choices], (a, b, c) => values.math.select(a, b, c));
  },

  firstTrailingBit: (values, [bits]) =>
    values.map([values.concrete(bits)], (a) => {
      const { math } = values;
      const number = (value: number): Node => math.constant(a.scalar, value, a.quad);
      return math.select(math.binary('eq', a, number(0)), number(-1), math.unary('ctz', a));
    }),

  transpose(values, [matrix]) {
    const columns = Array.from({ length: countOf(matrix.type) }, (_, at) => values.components(values.part(matrix, at)));
    const count = countOf(elementOf(matrix.type));
    const rows = Array.from({ length: count }, (_, row) => values.vector(columns.map((column) => column[row])));
    return values.construct({ kind: 'array', element: rows[0].type, count }, rows);
  },
};
