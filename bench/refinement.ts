/** What refinement round an interface saves against a uniform grid of its finest cells. */
import type { Report } from '../src/index.ts';
import type { Engine } from './engine.ts';
import { duration, type Verdict } from './report.ts';
import { airBubble, reportOf } from './scaling.ts';

const LEVELS = 2;

/** `size` is the cells a side of the finest level, rounded to a multiple of 4. */
export async function benchRefinement(engine: Engine, size: number): Promise<Verdict[]> {
  const base = Math.round(size / 2 ** LEVELS);
  const finest = base * 2 ** LEVELS;
  const refine = [{ interface: true as const, levels: LEVELS }];
  // A small run of each kind first, so that neither pays for the warming of the other's code.
  const problems = [{ ...airBubble(8), refine }, airBubble(32), { ...airBubble(base), refine }, airBubble(finest)];
  const reports: Report[] = [];
  for (const problem of problems) reports.push(await reportOf(engine, problem));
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
  return [share('GPU memory', ({ gpuBytes }) => gpuBytes, 3), share('setup and solve time', duration, 2)];
}
