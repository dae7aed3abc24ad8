/** Getting a device, and what is known about one. */
import { VcycleError } from '../errors.ts';
import type { Tuning } from './context.ts';

export type Backend = 'webgpu' | 'wasm';

/** Only the device of the WebAssembly back end has these. */
export type TunedDevice = GPUDevice & { readonly tuning?: Tuning; takeCompileMs?(): number };

/** A device of the fastest adapter, with the largest buffers that the adapter allows. */
export async function requestDevice(): Promise<GPUDevice> {
  const gpu = globalThis.navigator?.gpu;
  if (!gpu) {
    throw new VcycleError(
      'no-adapter',
      'WebGPU is not available here. Use a browser that has it, on a page from https or localhost; ' +
        'or solve with the backend "wasm".',
    );
  }
  const adapter = await gpu.requestAdapter({ powerPreference: 'high-performance' });
  if (!adapter) {
    throw new VcycleError('no-adapter', 'WebGPU offers no adapter. Update the graphics driver, or enable the GPU.');
  }
  const { maxBufferSize, maxStorageBufferBindingSize } = adapter.limits;
  try {
    const device = await adapter.requestDevice({
      label: 'vcycle',
      requiredLimits: { maxBufferSize, maxStorageBufferBindingSize },
      requiredFeatures: adapter.features.has('timestamp-query') ? ['timestamp-query'] : [],
    });
    adapters.set(device, adapter.info);
    return device;
  } catch (cause) {
    throw new VcycleError('no-adapter', `The adapter gave no device: ${String(cause)}`, { cause });
  }
}

/** For runtimes whose devices have no `adapterInfo`. */
const adapters = new WeakMap<GPUDevice, GPUAdapterInfo>();

export function describeDevice(device: TunedDevice): { name: string; software: boolean; backend: Backend } {
  const info: Partial<GPUAdapterInfo> = adapters.get(device) ?? device.adapterInfo ?? {};
  const name = info.description || [info.vendor, info.architecture].filter(Boolean).join(' ') || 'unknown adapter';
  return {
    name,
    software: info.isFallbackAdapter === true || /swiftshader|llvmpipe|lavapipe|basic render/i.test(name),
    backend: device.tuning ? 'wasm' : 'webgpu',
  };
}

const losses = new WeakMap<GPUDevice, { info?: GPUDeviceLostInfo }>();

/** Why the device was lost, if it has been. One listener serves all solvers, so that the device keeps none alive. */
export function lossOf(device: GPUDevice): GPUDeviceLostInfo | undefined {
  let loss = losses.get(device);
  if (!loss) {
    const watched: { info?: GPUDeviceLostInfo } = {};
    void device.lost.then((info) => (watched.info = info));
    losses.set(device, (loss = watched));
  }
  return loss.info;
}

/** The most bytes that a kernel can bind as one array. */
export function bindingLimit(
  limits: Pick<GPUSupportedLimits, 'maxBufferSize' | 'maxStorageBufferBindingSize'>,
): number {
  return Math.min(limits.maxBufferSize, limits.maxStorageBufferBindingSize);
}
