/** Which problems WebAssembly's one heap holds. */
import { largestCube } from '../operator/device-limits.ts';
import { VcycleError } from '../errors.ts';
import { describeDevice } from '../gpu/device.ts';
import { WASM_HEAP_BYTES } from '../wasm/limits.ts';
import { uniformCubeBytes, type Demand } from './demand.ts';

const gibibytes = (bytes: number): string => `${Number((bytes / 2 ** 30).toPrecision(3))} GiB`;

/** Nothing for a problem that is expected to fit. */
export function heapRefusal({ cells, bytes }: Demand): VcycleError | undefined {
  if (bytes <= WASM_HEAP_BYTES) return undefined;
  const found = `${cells.join(' × ')} cells need about ${gibibytes(bytes)} for this problem`;
  const cure = `Use at most ${Math.max(1, Math.floor((100 * WASM_HEAP_BYTES) / bytes))}% as many, or the back end "webgpu" on a GPU with that much memory.`;
  const message = `${found}, and WebAssembly holds ${gibibytes(WASM_HEAP_BYTES)} (${WASM_HEAP_BYTES} bytes). ${cure}`;
  return new VcycleError('too-large', message, { field: 'grid.cells' });
}

/** Cells a side: by the limits on one buffer, and on WebAssembly also by the heap that a uniform medium needs. */
export function largestCubeOn(device: GPUDevice): number {
  let side = largestCube(device.limits);
  if (describeDevice(device).backend === 'wasm') while (uniformCubeBytes(side) > WASM_HEAP_BYTES) side--;
  return side;
}
