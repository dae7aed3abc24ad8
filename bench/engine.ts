/** A back end, as the benchmark calls it: WebGPU in a browser, or WebAssembly in this process. */
import { openEntry } from '../harness/bundle.ts';
import type { Session } from '../harness/session.ts';
import type { Backend } from '../src/gpu/device.ts';
import { createWasmDevice } from '../src/wasm/device.ts';
import * as Page from './page.ts';

export interface Engine extends Pick<Session<typeof Page>, 'call' | 'close'> {
  readonly backend: Backend;
  /** It heads every figure. */
  readonly name: string;
}

/** As many as hypre has ranks. */
export const THREADS = 2;

export function wasmEngine(threads = THREADS): Engine {
  const device = createWasmDevice({ threads });
  const call = (name: keyof typeof Page, args: unknown[]): unknown => {
    Page.useDevice(device);
    return Reflect.apply(Page[name], undefined, args);
  };
  return {
    backend: 'wasm',
    name: device.adapterInfo.description,
    call: call as Engine['call'],
    close: async () => device.destroy(),
  };
}

export async function webgpuEngine(): Promise<Engine> {
  const session = await openEntry<typeof Page>(new URL('../../bench/page.ts', import.meta.url));
  return {
    backend: 'webgpu',
    name: `WebGPU on ${session.adapter.name}`,
    call: session.call.bind(session),
    close: () => session.close(),
  };
}
