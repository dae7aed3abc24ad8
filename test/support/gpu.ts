import { afterAll, beforeAll, inject } from 'vitest';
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
   * `device` has the adapter's limits and is shared by the file's tests; an uncaptured error on it fails the call.
   */
  run<Args extends unknown[], Result>(
    body: (lib: Lib, device: GPUDevice, ...args: Args) => Result,
    ...args: Args
  ): Promise<Awaited<Result>>;
}

/** Opens one page for the tests of the calling file or suite. With no adapter they fail. */
export function useGpu(): Gpu {
  const runtime = inject('gpuRuntime');
  let session: Session<typeof Page>;

  beforeAll(async () => {
    const source = inject('gpuPage');
    session = await (runtime === 'deno'
      ? openDenoSession<typeof Page>(source)
      : openSession<typeof Page>(source, { onConsole: console.log }));
  });
  afterAll(() => session?.close());

  return {
    runtime,
    get adapter() {
      return session.adapter;
    },
    run: (body, ...args) => session.call('run', [body.toString(), args]) as Promise<never>,
  };
}
