/** `gpu.run` on the WebAssembly back end, in the test's own process. */
import { runInThisContext } from 'node:vm';
import { createWasmDevice } from '../../src/wasm/device.ts';
import type { Runtime } from './gpu.ts';
import * as lib from './page-lib.ts';

/** As in a page, a function sees only copies of its arguments, so that the same test can run on WebGPU. */
export function openInProcess(threads?: number): Runtime {
  let shared: GPUDevice | undefined;

  function createDevice(): GPUDevice {
    const device = createWasmDevice({ threads });
    void device.lost.then(() => (shared = undefined));
    return device;
  }

  return {
    adapterName: (shared = createDevice()).adapterInfo.description,
    run: async (source, args) =>
      runInThisContext(`(${source})`)(lib, (shared ??= createDevice()), ...structuredClone(args)),
  };
}
