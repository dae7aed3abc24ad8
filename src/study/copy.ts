/** The bandwidth of a plain copy: what a solver that waits only for memory could reach. */
import { VcycleError } from '../errors.ts';
import { Usage } from '../gpu/memory.ts';
import { spreadOf } from './figures.ts';
import type { Spread } from './types.ts';

/** Two of these exceed the caches of most adapters, and one is within WebGPU's default limit. */
const BUFFER_BYTES = 2 ** 27;
/** Long enough to hide the wait for the queue. */
const BATCH_MS = 100;
const MOST_COPIES = 1024;

export async function measureCopy(device: GPUDevice, repeats: number, bytes = BUFFER_BYTES): Promise<Spread> {
  const usage = Usage.copySource | Usage.copyTarget;
  device.pushErrorScope('out-of-memory');
  const buffers = [0, 1].map(() => device.createBuffer({ label: 'vcycle copy', size: bytes, usage }));
  const failure = device.popErrorScope();

  async function time(copies: number): Promise<number> {
    const encoder = device.createCommandEncoder();
    for (let copy = 0; copy < copies; copy++) {
      encoder.copyBufferToBuffer(buffers[copy % 2], 0, buffers[1 - (copy % 2)], 0, bytes);
    }
    const start = performance.now();
    device.queue.submit([encoder.finish()]);
    await device.queue.onSubmittedWorkDone();
    return performance.now() - start;
  }

  try {
    if (await failure) {
      throw new VcycleError('out-of-memory', 'The adapter has no room for two buffers of 128 MiB. Close other tabs.');
    }
    // Some GPUs compress memory that is all zeros.
    const noise = crypto.getRandomValues(new Uint8Array(2 ** 16));
    for (let at = 0; at < bytes; at += noise.length)
      device.queue.writeBuffer(buffers[0], at, noise.subarray(0, bytes - at));
    await time(1);
    let copies = 1;
    while (copies < MOST_COPIES && (await time(copies)) < BATCH_MS) copies *= 2;
    const rates: number[] = [];
    while (rates.length < repeats) rates.push((2 * bytes * copies) / (1e6 * (await time(copies))));
    return spreadOf(rates);
  } finally {
    for (const buffer of buffers) buffer.destroy();
  }
}
