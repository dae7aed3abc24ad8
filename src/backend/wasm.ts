/** Loads the WebAssembly back end, where it can run. */
import { VcycleError } from '../errors.ts';

/** A module with one function, () → v128, that returns i32x4.splat(0). */
const SIMD_PROBE = [
  ...[0, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
  ...[1, 5, 1, 0x60, 0, 1, 0x7b],
  ...[3, 2, 1, 0],
  ...[10, 8, 1, 6, 0, 0x41, 0, 0xfd, 0x11, 0x0b],
];

function unavailable(obstacle: string, cure: string, cause?: unknown): VcycleError {
  return new VcycleError('unsupported', `${obstacle}. ${cure}, or use "webgpu".`, { field: 'backend', cause });
}

export function checkWasmRuntime(): void {
  const probe = Uint8Array.from(SIMD_PROBE);
  if (typeof WebAssembly === 'undefined' || !WebAssembly.validate(probe)) {
    throw unavailable('WebAssembly with SIMD is not available here', 'Enable it or update the runtime');
  }
  try {
    new WebAssembly.Module(probe);
  } catch (cause) {
    const cure = "Add 'wasm-unsafe-eval' to script-src in the Content-Security-Policy";
    throw unavailable('compiling WebAssembly is forbidden here', cure, cause);
  }
}

/** A new device. It rejects as `unsupported` where WebAssembly cannot run. */
export async function requestWasmDevice(threads?: number): Promise<GPUDevice> {
  checkWasmRuntime();
  const { createWasmDevice } = await import('../wasm/device.ts').catch((cause: unknown) => {
    throw unavailable(`the code for WebAssembly did not load (${String(cause)})`, 'Serve all of the build', cause);
  });
  return createWasmDevice({ threads });
}
