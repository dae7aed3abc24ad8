/** The library's own devices, for calls that name a back end. */
import { describeDevice, lossOf, requestDevice } from '../gpu/device.ts';
import { isGpuBuffer } from '../problem/check-field.ts';
import { unsupported } from '../problem/check-values.ts';
import { runOnBackend } from './choose.ts';
import { demandOf, uniformCubeBytes, type CheckedAny } from './demand.ts';
import type { BackendChoice } from './types.ts';
import { requestWasmDevice } from './wasm.ts';

/** Below this, WebAssembly has finished in about the time that a GPU takes to compile its shaders. */
const REPAYING_WORK = uniformCubeBytes(96);

const kept = new Map<string, Promise<GPUDevice>>();

/** Calls share a device, and so its compiled kernels and its threads, until it is lost. */
async function shared(key: string, request: () => Promise<GPUDevice>): Promise<GPUDevice> {
  const pending = kept.get(key);
  const device = await pending?.catch(() => undefined);
  if (device && !lossOf(device)) return device;
  if (kept.get(key) === pending) kept.set(key, request());
  return kept.get(key)!;
}

const webgpu = (): Promise<GPUDevice> => shared('webgpu', requestDevice);

async function hardware(): Promise<GPUDevice | undefined> {
  const device = await webgpu().catch(() => undefined);
  return device && !describeDevice(device).software ? device : undefined;
}

/** A buffer works only on the device that made it, and a caller has none of these devices. */
export function refuseBuffers(fields: unknown): void {
  const [name] = Object.entries(fields ?? {}).find(([, field]) => isGpuBuffer(field)) ?? [];
  if (name === undefined) return;
  const cure = 'Pass a typed array, or give createSolver the device that owns the buffer.';
  throw unsupported(name, "a GPUBuffer on a device of the library's own", cure);
}

export function onOwnDevice<Result>(
  { backend, threads }: BackendChoice,
  problem: CheckedAny,
  work: (device: GPUDevice) => Promise<Result>,
): Promise<Result> {
  const wasm = (): Promise<GPUDevice> => shared(`wasm ${threads}`, () => requestWasmDevice(threads));
  return runOnBackend(backend, demandOf(problem), { repayingWork: REPAYING_WORK, hardware, webgpu, wasm }, work);
}
