/** Round ticks for any range of float64 values. */
import { ticks, tickStep } from 'd3-array';
import { superscript } from './text.ts';

export interface Range {
  readonly low: number;
  readonly high: number;
}

export interface Scale {
  /** `at` runs from 0 at the low end to 1 at the high end. */
  readonly ticks: readonly { at: number; text: string }[];
  /** What turns a tick's number into a value, such as `×10⁻⁶ + 300`. Empty where the number is the value. */
  readonly note: string;
}

/** Ticks are written in full between these powers of ten. */
const PLAIN_EXPONENTS = { min: -3, max: 4 };
/** A range narrower than this share of its values is shown as differences from an offset. */
const NARROW = 1e-4;

/** The range of the finite values, if there are any. */
export function finiteRange(values: Float64Array): Range | undefined {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (!Number.isFinite(value)) continue;
    low = Math.min(low, value);
    high = Math.max(high, value);
  }
  return low <= high ? { low, high } : undefined;
}

/** Where a value lies in the range, from 0 to 1. A range of one value has it in the middle. */
export function fractionOf(value: number, { low, high }: Range): number {
  if (low === high && value === low) return 0.5;
  return high - low < Infinity ? (value - low) / (high - low) : (value / 2 - low / 2) / (high / 2 - low / 2);
}

/** Ticks at multiples of 1, 2 or 5 times a power of ten, with about `intervals` between them at most. */
export function makeScale(range: Range | undefined, intervals: number): Scale {
  if (!range) return { ticks: [], note: '' };
  if (range.low === range.high) return { ticks: [{ at: 0.5, text: formatNumber(range.low, 6) }], note: '' };

  const offset = offsetFor(range);
  const order = decimalParts(Math.max(Math.abs(range.low - offset), Math.abs(range.high - offset))).exponent;
  const exponent = isPlain(order) ? 0 : order;
  const shown = { low: shiftPoint(range.low - offset, -exponent), high: shiftPoint(range.high - offset, -exponent) };
  const factor = exponent === 0 ? '' : `×10${superscript(exponent)}`;
  const shift = offset === 0 ? '' : `${offset < 0 ? '−' : '+'} ${formatNumber(Math.abs(offset))}`;
  return { ticks: roundTicks(shown, intervals), note: `${factor} ${shift}`.trim() };
}

/** Such as `−0.25` or `1.5×10⁻⁹`. Without `digits`, as many as tell it from every other float64. */
export function formatNumber(value: number, digits?: number): string {
  const rounded = digits ? Number(value.toPrecision(digits)) : value;
  const { mantissa, exponent } = decimalParts(rounded);
  if (isPlain(exponent)) return String(rounded).replace('-', '−');
  return `${mantissa.replace('-', '−')}×10${superscript(exponent)}`;
}

function roundTicks(range: Range, intervals: number): Scale['ticks'] {
  const tickCount = (count: number): number => ticks(range.low, range.high, count).length;
  // d3 takes its count as a hint. Too many ticks would overlap, and a single one would not give the scale.
  let count = Math.floor(intervals);
  while (count > 1 && tickCount(count) > intervals + 1) count--;
  while (tickCount(count) < 2) count++;
  const decimals = Math.max(0, -decimalParts(tickStep(range.low, range.high, count)).exponent);
  return ticks(range.low, range.high, count).map((value) => ({
    at: fractionOf(value, range),
    text: value.toFixed(decimals).replace('-', '−'),
  }));
}

/** The number with the fewest digits that lies within a few spans of a narrow range, and 0 for a wide one. */
function offsetFor({ low, high }: Range): number {
  const span = high - low;
  if (span >= NARROW * Math.abs(low)) return 0;
  for (let digits = 1; ; digits++) {
    const offset = Number(low.toPrecision(digits));
    if (Math.abs(offset - low) <= 10 * span) return offset;
  }
}

function isPlain(exponent: number): boolean {
  return exponent >= PLAIN_EXPONENTS.min && exponent <= PLAIN_EXPONENTS.max;
}

function decimalParts(value: number): { mantissa: string; exponent: number } {
  const [mantissa, exponent] = value.toExponential().split('e');
  return { mantissa, exponent: Number(exponent) };
}

/** value·10^places, computed on the decimal text, since the power alone may overflow. */
function shiftPoint(value: number, places: number): number {
  const { mantissa, exponent } = decimalParts(value);
  return Number(`${mantissa}e${exponent + places}`);
}
