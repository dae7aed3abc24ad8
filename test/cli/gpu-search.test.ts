/** The search for a GPU, on a machine whose device files say that it may have one. */
import { expect, test, vi } from 'vitest';
import { uniformCubeBytes } from '../../src/backend/demand.ts';
import { GPU_BREAK_EVEN_SIDE, withEngine } from '../../src/cli/engines.ts';
import { createTerminal } from '../../src/cli/terminal.ts';

const machine = vi.hoisted(() => ({ takesSoftwareForGpu: false }));

// With the flags for software, the outcome is the same on every machine.
vi.mock('../../harness/browser/flags.ts', async (original) => {
  const { browserFlags } = await original<typeof import('../../harness/browser/flags.ts')>();
  return { mayHaveGpu: () => true, browserFlags: () => browserFlags('software') };
});
vi.mock('../../harness/connect.ts', async (original) => {
  const real = await original<typeof import('../../harness/connect.ts')>();
  const connect: typeof real.connect = async (...args) => {
    const session = await real.connect(...args);
    return { ...session, adapter: { ...session.adapter, software: !machine.takesSoftwareForGpu } } as never;
  };
  return { ...real, connect };
});

async function engineFor(side: number): Promise<{ onWasm: boolean; said: string }> {
  let said = '';
  const stream = { write: (text: string) => (said += text) };
  const context = { terminal: createTerminal(stream, stream), signal: new AbortController().signal };
  const bytes = uniformCubeBytes(side);
  const { adapter } = await withEngine({ backend: 'auto' }, { cells: [], bytes, work: bytes }, context, (engine) =>
    engine.call('deviceInfo', []),
  );
  return { onWasm: adapter.includes('WebAssembly'), said };
}

test('a GPU is preferred for a large problem, and not looked for by a smaller one', async () => {
  machine.takesSoftwareForGpu = true;
  expect(await engineFor(GPU_BREAK_EVEN_SIDE)).toEqual({ onWasm: false, said: 'Starting the browser\n' });
  expect(await engineFor(GPU_BREAK_EVEN_SIDE - 1)).toEqual({ onWasm: true, said: '' });
});

test('a software adapter is passed over', async () => {
  machine.takesSoftwareForGpu = false;
  expect(await engineFor(GPU_BREAK_EVEN_SIDE)).toEqual({ onWasm: true, said: 'Starting the browser\n' });
});

test('a broken CHROME_PATH costs only a warning', async () => {
  vi.stubEnv('CHROME_PATH', 'no-such-browser');
  const outcome = await engineFor(GPU_BREAK_EVEN_SIDE).finally(() => vi.unstubAllEnvs());
  expect(outcome).toEqual({ onWasm: true, said: expect.stringMatching(/^Warning: .*CHROME_PATH/) });
});
