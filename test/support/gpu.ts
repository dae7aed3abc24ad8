import { beforeAll, inject } from 'vitest';
import { openSession } from '../../harness/session.ts';
import { openDenoSession } from './deno.ts';
import type {} from './global-setup.ts';
import type * as Page from './gpu-page.ts';
import type * as PageLib from './page-lib.ts';

export type Lib = typeof PageLib;
export type RuntimeName = 'wasm' | 'chrome' | 'deno';

export interface Runtime {
  readonly adapterName: string;
  run(source: string, args: unknown[]): Promise<unknown>;
}

export interface Gpu {
  readonly runtime: RuntimeName;
  readonly adapterName: string;
  /**
   * Runs `body` in the runtime. It crosses as source text, so it can use its arguments and nothing else of the test file.
   * `device` has the adapter's limits and is shared by all tests; an uncaptured error on it fails the call.
   */
  run<Args extends unknown[], Result>(
    body: (lib: Lib, device: GPUDevice, ...args: Args) => Result,
    ...args: Args
  ): Promise<Awaited<Result>>;
}

/** Compiling shaders takes most of a test's time, so the files of a worker share a runtime. It ends with the worker. */
const runtimes = new Map<RuntimeName, Promise<Runtime>>();

async function open(name: RuntimeName): Promise<Runtime> {
  if (name === 'wasm') return (await import('./in-process.ts')).openInProcess(inject('wasmThreads'));
  const page = inject('gpuPage');
  const session = await (name === 'deno'
    ? openDenoSession<typeof Page>(page)
    : openSession<typeof Page>(page, { onConsole: console.log }));
  return { adapterName: session.adapter.name, run: (source, args) => session.call('run', [source, args]) };
}

/** By default the Vitest project chooses the runtime. With no adapter the tests of the calling file or suite fail. */
export function useGpu(name: RuntimeName = inject('gpuRuntime')): Gpu {
  let runtime: Runtime;

  beforeAll(async () => {
    if (!runtimes.has(name)) runtimes.set(name, open(name));
    runtime = await runtimes.get(name)!;
  });

  return {
    runtime: name,
    get adapterName() {
      return runtime.adapterName;
    },
    run: (body, ...args) => runtime.run(body.toString(), args) as Promise<never>,
  };
}
