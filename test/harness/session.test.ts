import { afterAll, beforeAll, expect, test } from 'vitest';
import { openEntry } from '../../harness/bundle.ts';
import type { Session } from '../../harness/session.ts';
import { CHUNK_BYTES } from '../../harness/wire/frames.ts';
import { VcycleError } from '../../src/errors.ts';
import type * as Page from './sample-page.ts';

const notices: string[] = [];
let session: Session<typeof Page>;

beforeAll(async () => {
  session = await openEntry(new URL('sample-page.ts', import.meta.url), { onNotice: (text) => notices.push(text) });
});
afterAll(() => session?.close());

test('says so exactly when the adapter is a software one', () => {
  expect(notices.some((text) => text.includes('software adapter'))).toBe(session.adapter.software);
});

test('plain data and typed arrays cross both ways', async () => {
  const value = { list: [NaN, -Infinity, -0, undefined, null, 'β'], nested: { array: Int16Array.of(-1, 2) } };
  expect(await session.call('echo', [value])).toStrictEqual(value);
});

test('an array of several chunks crosses bit for bit', async () => {
  const array = new Float64Array((2.5 * CHUNK_BYTES) / 8).map((_, index) => Math.sin(index));
  const echoed = (await session.call('echo', [array])) as Float64Array;
  expect(Buffer.compare(Buffer.from(echoed.buffer), Buffer.from(array.buffer))).toBe(0);
});

test('calls may overlap', async () => {
  const values = [new Uint8Array(100_000).fill(7), 'second', 3];
  expect(await Promise.all(values.map((value) => session.call('echo', [value])))).toEqual(values);
});

test('a VcycleError keeps its class, code and field', async () => {
  const error = await session.call('refuse', []).catch((thrown: unknown) => thrown);
  expect(error).toBeInstanceOf(VcycleError);
  expect(error).toMatchObject({ code: 'too-large', field: 'grid.cells', message: 'grid.cells: use fewer cells.' });
});

test('what cannot cross is named', async () => {
  await expect(session.call('echo', [{ source: Math.sin }])).rejects.toMatchObject({ field: 'call.args[0].source' });
  await expect(session.call('uncrossable', [])).rejects.toMatchObject({ field: 'result.value.inner' });
  await expect(session.call('missing' as 'echo', [0])).rejects.toMatchObject({ field: 'missing' });
});

test('events arrive in order, before the result', async () => {
  const events: number[] = [];
  await session.call('count', [500], { onEvent: (step) => events.push(step) });
  expect(events).toEqual(Array.from({ length: 500 }, (_, step) => step));
});

test('an abort rejects with its reason, and reaches the page', async () => {
  const controller = new AbortController();
  const waiting = session.call('waitForever', [], {
    signal: controller.signal,
    onEvent: () => controller.abort('enough'),
  });
  await expect(waiting).rejects.toBe('enough');
  expect(await session.call('abortCount', [])).toBe(1);
});

test('looking for a GPU ends in a working session, with one or without', async () => {
  const options = { tryGpu: true, onNotice: () => {} };
  const other = await openEntry<typeof Page>(new URL('sample-page.ts', import.meta.url), options);
  expect(await other.call('echo', [1]).finally(other.close)).toBe(1);
});

test('a killed browser fails the running call, and later ones', async () => {
  const doomed = await openEntry<typeof Page>(new URL('sample-page.ts', import.meta.url), { onNotice: () => {} });
  try {
    const waiting = doomed.call('waitForever', [], { onEvent: () => process.kill(doomed.runtime.pid!, 'SIGKILL') });
    await expect(waiting).rejects.toMatchObject({ code: 'device-lost' });
    await expect(doomed.call('echo', [1])).rejects.toMatchObject({ code: 'device-lost' });
  } finally {
    await doomed.close();
  }
});
