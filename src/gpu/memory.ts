/** Buffers that are freed together. */
import { VcycleError } from '../errors.ts';
import type { Context } from './context.ts';
import { bindingLimit } from './device.ts';

/** WebGPU's usage flags, spelled out because runtimes without a browser need not define them globally. */
export const Usage = { mapRead: 1, copySource: 4, copyTarget: 8, uniform: 64, storage: 128, queries: 512 } as const;

const STORAGE = Usage.storage | Usage.copySource | Usage.copyTarget;

export class Memory {
  readonly #context: Context;
  readonly #buffers = new Set<GPUBuffer>();

  constructor(context: Context) {
    this.#context = context;
  }

  /** A buffer of zeros. */
  allocate(label: string, bytes: number, usage: number = STORAGE): GPUBuffer {
    const context = this.#context;
    context.check();
    const size = Math.max(16, Math.ceil(bytes / 16) * 16);
    const limit = bindingLimit(context.device.limits);
    if (size > limit) {
      const message = `The ${label} needs ${size} bytes in one buffer, and the device allows ${limit}. Use fewer cells.`;
      throw new VcycleError('too-large', message);
    }
    const buffer = context.guard(() => context.device.createBuffer({ label: `vcycle ${label}`, size, usage }));
    this.#buffers.add(buffer);
    context.usage.bytes += size;
    context.usage.peakBytes = Math.max(context.usage.peakBytes, context.usage.bytes);
    return buffer;
  }

  holding(label: string, data: Float32Array<ArrayBuffer> | Uint32Array<ArrayBuffer>, usage = STORAGE): GPUBuffer {
    const buffer = this.allocate(label, data.byteLength, usage);
    // Deno crashes on a write of nothing.
    if (data.length > 0) this.#context.guard(() => this.#context.device.queue.writeBuffer(buffer, 0, data));
    return buffer;
  }

  /** Commands that use the buffer must have been submitted. */
  free(buffer: GPUBuffer): void {
    if (!this.#buffers.delete(buffer)) return;
    this.#context.usage.bytes -= buffer.size;
    buffer.destroy();
  }

  destroy(): void {
    for (const buffer of this.#buffers) this.free(buffer);
  }
}
