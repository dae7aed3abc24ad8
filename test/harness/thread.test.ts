import { build } from 'esbuild';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import type { CallContext } from '../../harness/session.ts';
import { openThread } from '../../harness/thread.ts';

interface Sample {
  double(this: CallContext<string>, values: Float64Array): Float64Array;
  refuse(): void;
  spin(this: CallContext<string>): void;
  quit(): void;
}

const SAMPLE = `
  import { serveThread } from './harness/thread.ts';
  import { invalidInput } from './src/errors.ts';
  serveThread({
    double(values) { this.emit('first'); this.emit('second'); return values.map((value) => 2 * value); },
    refuse() { throw invalidInput('beta', 'is bad.'); },
    spin() { this.emit('spinning'); for (;;); },
    quit: () => process.exit(),
  });`;

async function open() {
  const stdin = { contents: SAMPLE, resolveDir: fileURLToPath(new URL('../../', import.meta.url)) };
  const { outputFiles } = await build({ stdin, bundle: true, format: 'esm', platform: 'node', write: false });
  const thread = openThread<Sample>(new URL(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`));
  onTestFinished(thread.close);
  return thread;
}

test('events come before the result, and an error keeps its code and its field', async () => {
  const thread = await open();
  await expect(thread.call('refuse', [])).rejects.toMatchObject({ code: 'invalid-input', field: 'beta' });
  const events: string[] = [];
  const doubled = await thread.call('double', [Float64Array.of(1, NaN)], { onEvent: (event) => events.push(event) });
  expect([...doubled, ...events]).toEqual([2, NaN, 'first', 'second']);
});

test('an abort is heard while the thread computes', async () => {
  const thread = await open();
  const controller = new AbortController();
  const spinning = thread.call('spin', [], { signal: controller.signal, onEvent: () => controller.abort('enough') });
  await expect(spinning).rejects.toBe('enough');
});

test('a thread that ends fails its call', async () => {
  await expect((await open()).call('quit', [])).rejects.toMatchObject({ code: 'device-lost' });
});
