import { beforeAll, inject } from 'vitest';
import { openSession, type Session } from '../../harness/session.ts';
import type { AdapterSummary } from '../../harness/wire/messages.ts';
import { openDenoSession } from './deno.ts';
import type {} from './global-setup.ts';
import type * as Page from './gpu-page.ts';
import type * as PageLib from './page-lib.ts';

export type Lib = typeof PageLib;

export interface Gpu {
  /** Chosen by the Vitest project. */
  readonly runtime: 'chrome' | 'deno';
  readonly adapter: AdapterSummary;
  /**
   * Runs `body` in the page. It crosses as source text, so it can use its arguments and nothing else of the test file.
   * `device` has the adapter's limits and is shared by all tests; an uncaptured error on it fails the call.
   */
  run<Args extends unknown[], Result>(
    body: (lib: Lib, device: GPUDevice, ...args: Args) => Result,
    ...args: Args
  ): Promise<Awaited<Result>>;
}

/** Compiling shaders takes most of a test's time, so the files of a worker share one page. It ends with the worker. */
const sessions = new Map<string, Promise<Session<typeof Page>>>();

function open(runtime: Gpu['runtime']): Promise<Session<typeof Page>> {
  const source = inject('gpuPage');
  return runtime === 'deno' ? openDenoSession(source) : openSession(source, { onConsole: console.log });
}

/** With no adapter the tests of the calling file or suite fail. */
export function useGpu(): Gpu {
  const runtime = inject('gpuRuntime');
  let session: Session<typeof Page>;

  beforeAll(async () => {
    if (!sessions.has(runtime)) sessions.set(runtime, open(runtime));
    session = await sessions.get(runtime)!;
  });

  return {
    runtime,
    get adapter() {
      return session.adapter;
    },
    run: (body, ...args) => session.call('run', [body.toString(), args]) as Promise<never>,
  };
}
