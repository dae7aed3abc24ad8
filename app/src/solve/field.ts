import { finiteRange, type Range } from '../../../src/io/figure/scale.ts';
import type { Field } from './result.ts';

const BINS = 1024;
/** The share of the cells that may lie beyond each end of the bulk. */
const TAIL = 0.003;
/** A tail counts as a peak if it takes this share of the range. */
const PEAK = 0.4;
/** The rest of a peak stays in the range, so that it still stands out from the bulk. */
const CLIPPED = 0.85;

function bulkOf(values: Float64Array, { low, high }: Range): Range | undefined {
  const counts = new Uint32Array(BINS);
  let total = 0;
  for (const value of values) {
    if (!Number.isFinite(value)) continue;
    counts[Math.min(BINS - 1, Math.floor((BINS * (value - low)) / (high - low)))]++;
    total++;
  }
  const [below, above] = [counts, counts.toReversed()].map((bins) => {
    let passed = 0;
    const share = bins.findIndex((count) => (passed += count) > TAIL * total) / BINS;
    return share >= PEAK ? CLIPPED * share * (high - low) : 0;
  });
  return below + above > 0 ? { low: low + below, high: high - above } : undefined;
}

export function fieldOf(name: string, values: Float64Array): Field {
  const range = finiteRange(values) ?? { low: 0, high: 0 };
  if (range.low < range.high) return { name, values, range, bulk: bulkOf(values, range) };
  const margin = Math.abs(range.low) || 1;
  return { name, values, range: { low: range.low - margin, high: range.high + margin }, bulk: undefined };
}
