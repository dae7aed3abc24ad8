/** The command line from start to finish, the browser's start and the compiling of shaders included. */
import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { atMost, type Verdict } from './report.ts';

const RUNS = 3;

export async function benchCommand(): Promise<Verdict[]> {
  const cwd = fileURLToPath(new URL('../../', import.meta.url));
  const verdicts: Verdict[] = [];
  for (const example of ['poisson', 'conductivity']) {
    const args = ['bin/vcycle.js', 'solve', `examples/${example}.json`, '--cells', '32,32,32'];
    let least = Infinity;
    for (let run = 0; run < RUNS; run++) {
      const start = performance.now();
      await promisify(execFile)(process.execPath, args, { cwd });
      least = Math.min(least, performance.now() - start);
    }
    verdicts.push(atMost(`vcycle solve, ${example}.json at 32³: seconds`, least / 1000, 4));
  }
  return verdicts;
}
