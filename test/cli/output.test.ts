import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkDestinations, writeTogether } from '../../src/cli/output-files.ts';
import { createTerminal } from '../../src/cli/terminal.ts';
import { workspace } from './workspace.ts';

test('when the second file fails, the first is not replaced', async () => {
  const here = workspace({ 'u.npy': 'an older result' });
  const destinations = checkDestinations([join(here.folder, 'u.npy'), join(here.folder, 'u.vti')], []);
  const contentOf = (path: string) => {
    if (path.endsWith('.vti')) throw new Error('no picture');
    return [Buffer.from('a newer result')];
  };
  await expect(writeTogether(destinations, contentOf, new AbortController().signal)).rejects.toThrow('no picture');
  expect(String(here.read('u.npy'))).toBe('an older result');
  expect(here.list()).toEqual(['u.npy']);
});

test('a terminal gets one line of progress, cut to its width and erased before the result', () => {
  let written = '';
  const screen = { isTTY: true, columns: 8, write: (text: string) => (written += text) };
  const terminal = createTerminal(screen, screen, 'xterm');
  terminal.stage('Solving on a grid');
  terminal.progress('step 1');
  terminal.print('done');
  expect(written.split('\r\x1b[K')).toEqual(['', 'Solving', 'step 1', 'done\n']);
});
