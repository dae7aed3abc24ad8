/** The command line from start to finish, with the start of a browser, if any, and the compiling of kernels. */
import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import type { Engine } from './engine.ts';
import { atMost, quickest, type Verdict } from './report.ts';

const RUNS = 5;

/** Extra certificates would slow the start of an empty Node, and so flatter the ratio. */
function nodeMs(args: readonly string[]): Promise<number> {
  const cwd = fileURLToPath(new URL('../../', import.meta.url));
  const run = async (): Promise<number> => {
    const start = performance.now();
    await promisify(execFile)(process.execPath, args, { cwd, env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined } });
    return performance.now() - start;
  };
  return quickest(RUNS, run, (ms) => ms);
}

export async function benchCommand({ backend }: Engine): Promise<Verdict[]> {
  const verdicts: Verdict[] = [];
  for (const example of ['poisson', 'conductivity']) {
    const what = `vcycle solve, ${example}.json at 32³`;
    const ms = await nodeMs([
      'bin/vcycle.js',
      'solve',
      `examples/${example}.json`,
      '--cells',
      '32,32,32',
      '--backend',
      backend,
    ]);
    verdicts.push(
      backend === 'wasm'
        ? atMost(`${what}: starts of an empty Node`, ms / (await nodeMs(['-e', ''])), 20)
        : atMost(`${what}: seconds`, ms / 1000, 4),
    );
  }
  return verdicts;
}
