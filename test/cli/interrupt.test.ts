import { expect, test } from 'vitest';
import { workspace } from './workspace.ts';

/** Long enough, on any back end, to be caught in the middle. */
const files = {
  'p.json': { grid: { cells: [64, 64, 64] }, source: 'sin(1000*t)', time: { end: 100, steps: 100_000 } },
  'u.npy': 'an older result',
};

/** On Windows, one process cannot send another a signal that it could handle. */
const handledSignals = [
  ['SIGINT', 'wasm', 'Solving on', 130],
  ['SIGTERM', 'wasm', 'iteration', 143],
  ['SIGINT', 'webgpu', 'Solving on', 130],
  ['SIGINT', 'webgpu', 'Starting the browser', 130],
].filter(() => process.platform !== 'win32') as [NodeJS.Signals, string, string, number][];

test.each(handledSignals)(
  '%s on %s after "%s" ends cleanly with status %i',
  async (signal, backend, stage, expectedStatus) => {
    const here = workspace(files);
    const { child, finished, says } = here.start(`solve p.json --backend ${backend} --out u.npy --json`);
    await says(stage);
    child.kill(signal);
    const { status, stdout, stderr } = await finished;
    expect(status).toBe(expectedStatus);
    expect(JSON.parse(stdout)).toMatchObject({ converged: false, reason: 'interrupted' });
    expect(stderr).toContain('Interrupted');
    expect(String(here.read('u.npy'))).toBe('an older result');
    expect(here.list()).toEqual(['p.json', 'u.npy']);
    await expect.poll(here.leftovers, { timeout: 20_000 }).toEqual([]);
  },
);

test('SIGKILL leaves no browser and no profile', async () => {
  const here = workspace(files);
  const { child, says } = here.start('solve p.json --backend webgpu');
  await says('Solving on');
  expect(here.leftovers().join()).toContain('--user-data-dir');
  child.kill('SIGKILL');
  await expect.poll(here.leftovers, { timeout: 20_000 }).toEqual([]);
});
