/** What refinement round an interface saves against a uniform grid of its finest cells. */
import { openEntry } from '../harness/bundle.ts';
import type { Report } from '../src/index.ts';
import { bubble } from '../test/refinement/cases.ts';
import type * as Page from './page.ts';
import type { Verdict } from './report.ts';

const LEVELS = 2;

/** `size` is the cells a side of the finest level, rounded to a multiple of 4. */
export async function benchRefinement(size: number): Promise<Verdict[]> {
  const base = Math.round(size / 2 ** LEVELS);
  const finest = base * 2 ** LEVELS;
  const session = await openEntry<typeof Page>(new URL('../../bench/page.ts', import.meta.url));
  try {
    // A small run of each kind first, so that neither pays for the warming of the other's code.
    const problems = [bubble(3, 8, LEVELS), bubble(3, 32), bubble(3, base, LEVELS), bubble(3, finest)];
    const reports: Report[] = [];
    for (const problem of problems) reports.push((await session.call('measure', [problem])).report);
    const [refined, uniform] = reports.slice(2);
    const share = (what: string, costOf: (report: Report) => number, parts: number): Verdict => {
      const ratio = costOf(refined) / costOf(uniform);
      return {
        what: `Bubble on ${base}³ with ${LEVELS} levels over ${finest}³: ${what}`,
        measured: ratio.toFixed(2),
        target: `≤ 1/${parts}`,
        met: refined.converged && uniform.converged && ratio <= 1 / parts,
      };
    };
    return [
      share('GPU memory', ({ gpuBytes }) => gpuBytes, 3),
      share('setup and solve time', ({ setupMs, solveMs }) => setupMs + solveMs, 2),
    ];
  } finally {
    await session.close();
  }
}
