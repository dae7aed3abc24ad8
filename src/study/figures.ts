/** What follows from a study's measurements. */
import { median, sum } from 'd3-array';
import type { Run, Spread, Study } from './types.ts';

export function spreadOf(samples: readonly number[]): Spread {
  return { median: median(samples)!, min: Math.min(...samples), max: Math.max(...samples) };
}

export function totalOf({ levels }: Run, cost: 'bytes' | 'dispatches'): number {
  return sum(levels, (level) => level[cost]);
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
