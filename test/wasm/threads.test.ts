/** Threads change the speed, and nothing else. */
import { build } from 'esbuild';
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { afterEach, expect, test, vi } from 'vitest';
import { medium } from '../../src/study/media.ts';
import { createWasmDevice } from '../../src/wasm/device.ts';
import type { Run } from '../../src/wasm/sharing.ts';
import { Team } from '../../src/wasm/team.ts';
import { bubble } from '../refinement/cases.ts';
import { cylinderArray } from '../saddle/problems.ts';
import { exercise, type Exercise, type Exercised } from '../support/exercise.ts';

afterEach(() => void vi.restoreAllMocks());

/** Counts the workgroups that are dispatched, and takes off those that the calling thread runs. */
function watchHelp(): { groups: number } {
  const help = { groups: 0 };
  const [{ run: dispatch }, { Instance }] = [Team.prototype, WebAssembly];
  vi.spyOn(Team.prototype, 'run').mockImplementation(function (this: Team, ...args) {
    help.groups += args[1][0];
    return dispatch.apply(this, args);
  });
  vi.spyOn(WebAssembly, 'Instance').mockImplementation(function (module, imports) {
    const own = new Instance(module, imports).exports.run as Run;
    const run: Run = (table, first, end, scratch) => {
      help.groups -= end - first;
      own(table, first, end, scratch);
    };
    return { exports: { run } };
  });
  return help;
}

const bitsOf = ({ fields }: Exercised): Buffer =>
  Buffer.concat(Object.values(fields).map(({ buffer }) => Buffer.from(buffer)));

test.for<[string, Exercise['problem']]>([
  ['split blocks', medium('baffles', 40, 1)],
  ['floating regions', { ...medium('porous', 40, 1), boundary: { default: { neumann: 0 } } }],
  ['an interface', bubble(3, 24)],
  ['Stokes flow', cylinderArray(64, 0.2)],
])('1, 2, 3 and 5 threads give the same bits for %s', async ([, problem]) => {
  const help = watchHelp();
  let expected: Buffer | undefined;
  for (const threads of [1, 2, 3, 5]) {
    const device = createWasmDevice({ threads });
    help.groups = 0;
    // On a busy machine, a solve may be over before another thread has started.
    do {
      const bits = bitsOf(await exercise(device, { problem }));
      expect(bits.equals((expected ??= bits)), `${threads} threads`).toBe(true);
    } while (threads > 1 && help.groups === 0);
    expect(help.groups > 0).toBe(threads > 1);
    device.destroy();
  }
});

/** In a process of its own, after a solve on three threads. It fails unless that process ends by itself. */
async function outputAfterSolve(rest: string): Promise<string> {
  const contents = `
    import { createSolver } from './src/solver.ts';
    import { createWasmDevice } from './src/wasm/device.ts';
    let threads = 1;
    process.on('worker', (worker) => (threads++, worker.on('exit', () => threads--)));
    const solver = await createSolver(createWasmDevice({ threads: 3 }), { grid: { cells: [128, 128, 128] }, source: 1 });
    await solver.solve();
    ${rest}`;
  const stdin = { contents, resolveDir: fileURLToPath(new URL('../..', import.meta.url)) };
  const { outputFiles } = await build({ stdin, bundle: true, format: 'esm', platform: 'node', write: false });
  const options = { input: outputFiles[0].text, encoding: 'utf8', timeout: 240_000 } as const;
  return execFileSync(process.execPath, ['--expose-gc', '--input-type=module'], options).trim();
}

test('a process that has used threads ends by itself, though nothing was destroyed', async () => {
  expect(await outputAfterSolve('console.log(`${threads} threads`);')).toBe('3 threads');
});

test('the threads and the memory are given back when the last solver is destroyed', async () => {
  const output = await outputAfterSolve(`
    const [during, vectorBytes] = [process.memoryUsage.rss(), 4 * 128 ** 3];
    solver.destroy();
    while (threads > 1 || process.memoryUsage.rss() > during - 7 * vectorBytes) {
      await new Promise((resolve) => setTimeout(resolve, 200));
      gc();
    }
    console.log('given back');`);
  expect(output).toBe('given back');
});
