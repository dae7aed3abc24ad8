/** What follows from a study's measurements. */
import type { Run, Spread, Study } from './types.ts';

export function spreadOf(samples: readonly number[]): Spread {
  const sorted = samples.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  const median = (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
  return { median, min: sorted[0], max: sorted[sorted.length - 1] };
}

export function totalOf({ levels }: Run, cost: 'bytes' | 'dispatches'): number {
  return levels.reduce((sum, level) => sum + level[cost], 0);
}

function perSecond(amount: number, { median, min, max }: Spread): Spread {
  return { median: (1000 * amount) / median, min: (1000 * amount) / max, max: (1000 * amount) / min };
}

/** Cells solved to the tolerance in a second, in millions. Setup is left out. */
export function megacellsPerSecond(run: Run): Spread {
  return perSecond(run.size ** 3 / 1e6, run.solveMs);
}

export function bandwidthGBps(run: Run): Spread {
  return perSecond(totalOf(run, 'bytes') / 1e9, run.solveMs);
}

/** The adapter's name, with a note if it is not a hardware GPU. */
export function describeAdapter({ adapter, software, backend }: Study): string {
  return `${adapter}${backend === 'wasm' ? ', on the CPU' : software ? ', software' : ''}`;
}
