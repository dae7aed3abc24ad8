/** What this browser can solve on, and which of it is in use. */
import { computed, signal } from '@preact/signals';
import { largestCubeOn } from '../../../src/backend/heap.ts';
import { describeDevice, type Backend } from '../../../src/gpu/device.ts';
import { requestDeviceOf } from './on-device.ts';

export interface Adapter {
  name: string;
  /** It runs on the CPU, as WebAssembly does too. */
  software: boolean;
  backend: Backend;
  /** Cells a side. */
  largestCube: number;
}

export const backendNames: Record<Backend, string> = { webgpu: 'WebGPU', wasm: 'WebAssembly' };

export const adapters = signal<Partial<Record<Backend, Adapter>>>({});
export const chosenBackend = signal<Backend | undefined>(undefined);

/** Unless the user chooses: a GPU, else WebAssembly, else a software adapter. */
export const solvingAdapter = computed(() => {
  const { webgpu, wasm } = adapters.value;
  if (chosenBackend.value) return adapters.value[chosenBackend.value];
  return webgpu?.software === false ? webgpu : (wasm ?? webgpu);
});

async function findAdapter(backend: Backend): Promise<Adapter | undefined> {
  const device = await requestDeviceOf(backend).catch(() => undefined);
  if (!device) return undefined;
  const adapter = { ...describeDevice(device), largestCube: largestCubeOn(device) };
  device.destroy();
  return adapter;
}

/** With a GPU, the page does not wait for the code of WebAssembly. */
export async function findAdapters(): Promise<void> {
  const webgpu = await findAdapter('webgpu');
  adapters.value = { webgpu };
  const complete = findAdapter('wasm').then((wasm) => void (adapters.value = { webgpu, wasm }));
  if (webgpu?.software !== false) await complete;
}
