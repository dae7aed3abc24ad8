import { expect, test } from 'vitest';
import { workspace } from './workspace.ts';

/** Long enough, on any adapter, to be caught in the middle. */
const files = {
  'p.json': { grid: { cells: [192, 192, 192] }, beta: '2 + sin(40*x*y*z)', source: 'exp(x*y*z)' },
  'u.npy': 'an older result',
};

/** On Windows, one process cannot send another a signal that it could handle. */
const handledSignals = [
  ['SIGINT', 'Solving on', 130],
  ['SIGINT', 'Starting the browser', 130],
  ['SIGTERM', 'Solving on', 143],
].filter(() => process.platform !== 'win32') as [NodeJS.Signals, string, number][];

test.each(handledSignals)('%s after "%s" ends cleanly with status %i', async (signal, stage, expectedStatus) => {
  const here = workspace(files);
  const { child, finished, says } = here.start('solve p.json --out u.npy --json');
  await says(stage);
  child.kill(signal);
  const { status, stdout, stderr } = await finished;
  expect(status).toBe(expectedStatus);
  expect(JSON.parse(stdout)).toMatchObject({ converged: false, reason: 'interrupted' });
  expect(stderr).toContain('Interrupted');
  expect(String(here.read('u.npy'))).toBe('an older result');
  expect(here.list()).toEqual(['p.json', 'u.npy']);
  await expect.poll(here.leftovers, { timeout: 20_000 }).toEqual([]);
});

test('SIGKILL leaves no browser and no profile', async () => {
  const here = workspace(files);
  const { child, says } = here.start('solve p.json');
  await says('Solving on');
  expect(here.leftovers().join()).toContain('--user-data-dir');
  child.kill('SIGKILL');
  await expect.poll(here.leftovers, { timeout: 20_000 }).toEqual([]);
});
