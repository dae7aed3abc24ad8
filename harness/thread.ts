/**
 * A session on a worker thread of this process. The main thread stays free, so that a signal is heard at once even
 * during a long setup on the host.
 */
import { parentPort, Worker } from 'node:worker_threads';
import { VcycleError } from '../src/errors.ts';
import type { CallOptions, Session } from './connect.ts';
import type { CallContext } from './wire/messages.ts';
import { pack, unpack, type Packed } from './wire/values.ts';

/** It takes one call at a time, and an abort leaves it fit only to be closed. */
export type Thread<Module> = Pick<Session<Module>, 'call' | 'close'>;

interface Call {
  name: string;
  args: unknown[];
}

interface Answer {
  kind: 'event' | 'result' | 'failure';
  value: Packed;
  arrays: ArrayBufferView[];
}

function threadFailure(error: Error): Error {
  if ((error as NodeJS.ErrnoException).code !== 'ERR_WORKER_OUT_OF_MEMORY') return error;
  const cure = 'Use fewer cells, or raise --max-old-space-size in NODE_OPTIONS.';
  return new VcycleError('out-of-memory', `The setup ran out of memory. ${cure}`, { cause: error });
}

/** `entry` is a module that calls `serveThread`. It finds `settings` in `workerData`. */
export function openThread<Module>(entry: URL, settings?: unknown): Thread<Module> {
  const worker = new Worker(entry, { workerData: settings });
  const ended = new Promise<never>((_, reject) => {
    worker.on('error', (error) => reject(threadFailure(error)));
    worker.on('exit', () => reject(new VcycleError('device-lost', 'The thread of the solver has ended.')));
  });
  ended.catch(() => {});

  async function call(name: string, args: unknown[], { signal, onEvent }: CallOptions<never> = {}): Promise<unknown> {
    signal?.throwIfAborted();
    const finished = new AbortController();
    const answered = new Promise((resolve, reject) => {
      signal?.addEventListener('abort', () => reject(signal.reason), { signal: finished.signal });
      const handlers = { event: onEvent, result: resolve, failure: reject };
      worker.on('message', ({ kind, value, arrays }: Answer) => handlers[kind]?.(unpack(value, arrays) as never));
    });
    try {
      worker.postMessage({ name, args } satisfies Call);
      return await Promise.race([answered, ended]);
    } finally {
      finished.abort();
      worker.removeAllListeners('message');
    }
  }

  return { call: call as Thread<Module>['call'], close: async () => void (await worker.terminate()) };
}

/** The thread's end. The arrays of a result are moved to the host, and not copied. */
export function serveThread(exports: Record<string, (this: CallContext, ...args: never[]) => unknown>): void {
  const port = parentPort!;
  function answer(kind: Answer['kind'], value: unknown): void {
    const arrays: ArrayBufferView[] = [];
    const message: Answer = { kind, value: pack(value, arrays, kind), arrays };
    const moved = kind === 'result' ? arrays.map(({ buffer }) => buffer) : [];
    port.postMessage(message, [...new Set(moved.filter((buffer) => buffer instanceof ArrayBuffer))]);
  }
  const context: CallContext = { signal: new AbortController().signal, emit: (event) => answer('event', event) };
  port.on('message', async ({ name, args }: Call) => {
    try {
      answer('result', await exports[name].apply(context, args as never[]));
    } catch (error) {
      answer('failure', error instanceof Error ? error : new Error(String(error)));
    }
  });
}
