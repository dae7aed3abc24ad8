/** Double-double arithmetic (Dekker 1971): a number is the unevaluated sum of two float64, and has about 32 digits. */
export interface Wide {
  readonly high: number;
  readonly low: number;
}

export const wide = (high: number): Wide => ({ high, low: 0 });
export const ZERO = wide(0);

/** a + b − sum, exactly, for the rounded sum. */
export function sumError(a: number, b: number, sum: number): number {
  const part = sum - a;
  return a - (sum - part) + (b - part);
}

function upperHalf(a: number): number {
  const scaled = 134217729 * a;
  return scaled - (scaled - a);
}

/** a·b − product, exactly, for the rounded product. */
export function productError(a: number, b: number, product: number): number {
  const aHigh = upperHalf(a);
  const bHigh = upperHalf(b);
  return aHigh * bHigh - product + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
}

function normalised(a: number, b: number): Wide {
  const high = a + b;
  return { high, low: sumError(a, b, high) };
}

export function add(a: Wide, b: Wide): Wide {
  const sum = a.high + b.high;
  return normalised(sum, sumError(a.high, b.high, sum) + (a.low + b.low));
}

export const negate = ({ high, low }: Wide): Wide => ({ high: -high, low: -low });
export const subtract = (a: Wide, b: Wide): Wide => add(a, negate(b));

export function multiply(a: Wide, b: Wide): Wide {
  const product = a.high * b.high;
  return normalised(product, productError(a.high, b.high, product) + (a.high * b.low + a.low * b.high));
}

export const times = (a: Wide, factor: number): Wide => multiply(a, wide(factor));

export function divide(a: Wide, b: Wide): Wide {
  const quotient = a.high / b.high;
  return normalised(quotient, subtract(a, times(b, quotient)).high / b.high);
}
