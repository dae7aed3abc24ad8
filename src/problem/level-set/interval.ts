/**
 * Bounds on what each kernel computes in float64, given bounds on its operands. Rounding is monotone, so + − × ÷ and
 * sqrt need no margin. The other functions of `Math` are not correctly rounded, and get one.
 */
import type { Operation } from '../expression/kernels.ts';

/** Finite bounds on finite values. */
export type Interval = readonly [low: number, high: number];

/** Stands for any value, NaN and the infinities included. */
export type Bounds = Interval | undefined;

type IntervalFunction = (operands: readonly Interval[]) => Bounds;

const MARGIN = 2 ** -48;
const [FALSE, TRUE, EITHER]: Interval[] = [
  [0, 0],
  [1, 1],
  [0, 1],
];

const spanOf = (...values: number[]): Interval => [Math.min(...values), Math.max(...values)];
const holdsZero = ([low, high]: Interval): boolean => low <= 0 && high >= 0;
const verdict = (always: boolean, never: boolean): Interval => (always ? TRUE : never ? FALSE : EITHER);
const negation = ([low, high]: Interval): Interval => [1 - high, 1 - low];

function widened([low, high]: Interval): Interval {
  return [low - MARGIN * Math.abs(low), high + MARGIN * Math.abs(high)];
}

function magnitude(a: Interval): Interval {
  const [low, high] = spanOf(Math.abs(a[0]), Math.abs(a[1]));
  return [holdsZero(a) ? 0 : low, high];
}

function square(a: Interval): Interval {
  const [low, high] = magnitude(a);
  return [low * low, high * high];
}

function overCorners(f: (a: number, b: number) => number, a: Interval, b: Interval): Interval {
  return spanOf(f(a[0], b[0]), f(a[0], b[1]), f(a[1], b[0]), f(a[1], b[1]));
}

/** Outside its domain a function gives NaN, which `boundsOf` turns into "any value". */
function monotone(f: (a: number) => number): IntervalFunction {
  return ([a]) => widened(spanOf(f(a[0]), f(a[1])));
}

/** Whether the interval holds, or nearly holds, phase + k·period for a whole k. */
function containsPhase([low, high]: Interval, phase: number, period: number): boolean {
  const slack = MARGIN * (Math.abs(low) + Math.abs(high) + period);
  return Math.ceil((low - slack - phase) / period) <= (high + slack - phase) / period;
}

function sinusoid(f: (a: number) => number, crest: number): IntervalFunction {
  return ([a]) => {
    const [low, high] = widened(spanOf(f(a[0]), f(a[1])));
    const atTrough = containsPhase(a, crest + Math.PI, 2 * Math.PI);
    return [atTrough ? -1 : Math.max(low, -1), containsPhase(a, crest, 2 * Math.PI) ? 1 : Math.min(high, 1)];
  };
}

const power: IntervalFunction = ([base, exponent]) => {
  const [n] = exponent;
  const whole = n === exponent[1] && Number.isInteger(n);
  if (whole && n === 2) return square(base);
  if ((n < 0 && holdsZero(base)) || (!whole && base[0] < 0)) return undefined;
  return widened(overCorners(Math.pow, whole && n % 2 === 0 ? magnitude(base) : base, exponent));
};

/** Across the negative x axis the angle jumps between −π and π, and these are the ranges on the two sides. */
export function anglesAcrossCut([y, x]: readonly Bounds[]): Interval[] | undefined {
  if (!y || !x || x[1] >= 0 || !holdsZero(y)) return undefined;
  const angle = (height: number): number => Math.atan2(Math.abs(height), x[1]);
  return [widened([-Math.PI, -angle(y[0])]), widened([angle(y[1]), Math.PI])];
}

const less: IntervalFunction = ([a, b]) => verdict(a[1] < b[0], a[0] >= b[1]);
const atMost: IntervalFunction = ([a, b]) => verdict(a[1] <= b[0], a[0] > b[1]);
const equal = ([a, b]: readonly Interval[]): Interval =>
  verdict(a[0] === b[1] && a[1] === b[0], a[1] < b[0] || b[1] < a[0]);

const comparisons = {
  '<': less,
  '<=': atMost,
  '>': ([a, b]) => less([b, a]),
  '>=': ([a, b]) => atMost([b, a]),
  '==': equal,
  '!=': (operands) => negation(equal(operands)),
} satisfies Record<string, IntervalFunction>;

const truth = (a: Bounds): Interval => (a ? verdict(!holdsZero(a), a[0] === 0 && a[1] === 0) : EITHER);

export function hull(a: Bounds, b: Bounds): Bounds {
  return a && b && [Math.min(a[0], b[0]), Math.max(a[1], b[1])];
}

/** These can have bounds although an operand has none. */
const logic = {
  '&&': ([a, b]) => overCorners(Math.min, truth(a), truth(b)),
  '||': ([a, b]) => overCorners(Math.max, truth(a), truth(b)),
  not: ([a]) => negation(truth(a)),
  choose: ([condition, a, b]) => (truth(condition) === TRUE ? a : truth(condition) === FALSE ? b : hull(a, b)),
} satisfies Record<string, (operands: readonly Bounds[]) => Bounds>;

const rules: Record<Exclude<Operation, keyof typeof logic>, IntervalFunction> = {
  ...comparisons,
  '+': ([a, b]) => [a[0] + b[0], a[1] + b[1]],
  '-': ([a, b]) => [a[0] - b[1], a[1] - b[0]],
  '*': ([a, b]) => spanOf(a[0] * b[0], a[0] * b[1], a[1] * b[0], a[1] * b[1]),
  '/': ([a, b]) => (holdsZero(b) ? undefined : spanOf(a[0] / b[0], a[0] / b[1], a[1] / b[0], a[1] / b[1])),
  '^': power,
  pow: power,
  negate: ([a]) => [-a[1], -a[0]],
  sin: sinusoid(Math.sin, Math.PI / 2),
  cos: sinusoid(Math.cos, 0),
  tan: ([a]) => (containsPhase(a, Math.PI / 2, Math.PI) ? undefined : widened([Math.tan(a[0]), Math.tan(a[1])])),
  asin: monotone(Math.asin),
  acos: monotone(Math.acos),
  atan: monotone(Math.atan),
  sinh: monotone(Math.sinh),
  cosh: ([a]) => monotone(Math.cosh)([magnitude(a)]),
  tanh: monotone(Math.tanh),
  exp: monotone(Math.exp),
  log: monotone(Math.log),
  sqrt: ([a]) => [Math.sqrt(a[0]), Math.sqrt(a[1])],
  abs: ([a]) => magnitude(a),
  sign: ([a]) => [Math.sign(a[0]), Math.sign(a[1])],
  floor: ([a]) => [Math.floor(a[0]), Math.floor(a[1])],
  atan2: ([y, x]) => widened(x[0] <= 0 && holdsZero(y) ? [-Math.PI, Math.PI] : overCorners(Math.atan2, y, x)),
  min: ([a, b]) => [Math.min(a[0], b[0]), Math.min(a[1], b[1])],
  max: ([a, b]) => [Math.max(a[0], b[0]), Math.max(a[1], b[1])],
  hypot(operands) {
    const sizes = operands.map(magnitude);
    return widened([Math.hypot(...sizes.map(([low]) => low)), Math.hypot(...sizes.map(([, high]) => high))]);
  },
};

export function finiteOrAny(bounds: Bounds): Bounds {
  return bounds && Number.isFinite(bounds[0]) && Number.isFinite(bounds[1]) ? bounds : undefined;
}

export function boundsOf(operation: Operation, operands: readonly Bounds[]): Bounds {
  if (operation === '&&' || operation === '||' || operation === 'not' || operation === 'choose') {
    return logic[operation](operands);
  }
  if (operands.every((operand) => operand !== undefined)) return finiteOrAny(rules[operation](operands));
  return operation in comparisons ? EITHER : undefined;
}
