/** What the checks of resolution cost on the scalar examples, none of which may draw a warning. */
import { readdirSync, readFileSync } from 'node:fs';
import { parseProblem } from '../src/io/problem-file.ts';
import { namesEquation } from '../src/problem/saddle/check.ts';
import type { Engine } from './engine.ts';
import { atMost, type Verdict } from './report.ts';

const folder = new URL('../../examples/', import.meta.url);

export async function benchChecks(engine: Engine): Promise<Verdict[]> {
  const verdicts: Verdict[] = [];
  const names = readdirSync(folder).filter((name) => name.endsWith('.json') && name !== 'tsconfig.json');
  for (const name of names) {
    const problem = await parseProblem(readFileSync(new URL(name, folder)));
    if (namesEquation(problem)) continue;
    const { share, warnings } = await engine.call('measureChecks', [problem]);
    const verdict = atMost(`${name}: the checks, in % of the run`, 100 * share, 5);
    verdicts.push(warnings.length === 0 ? verdict : { ...verdict, measured: warnings[0], met: false });
  }
  return verdicts;
}
