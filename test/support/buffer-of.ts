import { Usage } from '../../src/gpu/memory.ts';

/** A buffer of floats, as an application would hand it to a solver. */
export function bufferOf(device: GPUDevice, values: ArrayLike<number>): GPUBuffer {
  const buffer = device.createBuffer({ size: 4 * values.length, usage: Usage.storage | Usage.copyTarget });
  device.queue.writeBuffer(buffer, 0, Float32Array.from(values));
  return buffer;
}
