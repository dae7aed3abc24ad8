/** The WebAssembly back end, as the part of a GPUDevice that src/gpu uses. Nothing above that knows the difference. */
import type { Tuning } from '../gpu/context.ts';
import { BindGroup } from './bind-group.ts';
import { Checker } from './checker.ts';
import { Encoder, QuerySet } from './encoder.ts';
import { availableThreads, hasThreads } from './host.ts';
import { Kernel } from './kernels.ts';
import { WASM_HEAP_BYTES } from './limits.ts';
import { Queue, type Command } from './queue.ts';
import { WasmBuffer, Runtime, type DeviceState } from './resources.ts';

export interface WasmOptions {
  /** By default one for each core, up to 8. */
  readonly threads?: number;
  /** For tests: look for accesses out of bounds and for races, on one thread and slowly. See `checkerOf`. */
  readonly checked?: boolean;
  /** From this many workgroups on, a kernel is translated for its very grid: strides and sizes become constants.
   * A smaller dispatch is too, once it has been repeated often enough to repay that. */
  readonly specialisedFrom?: number;
}

/** It does not depend on the number of threads, so neither do the sums' order and the results' bits. */
const tuning: Tuning = {
  workgroup: 1,
  marchRows: 2,
  uploadValues: 1 << 15,
  invocations: 1 << 8,
  submissionBytes: 1 << 28,
};

/** A device that is dropped with buffers in use takes its threads with it. */
const abandoned = new FinalizationRegistry<Runtime>((runtime) => runtime.release());

class WasmDevice {
  readonly tuning = tuning;
  readonly adapterInfo: Partial<GPUAdapterInfo>;
  readonly features = new Set(['timestamp-query']);
  readonly limits = {
    maxBufferSize: WASM_HEAP_BYTES,
    maxStorageBufferBindingSize: WASM_HEAP_BYTES,
    maxComputeWorkgroupsPerDimension: 2 ** 31 - 1,
  };
  readonly lost: Promise<Partial<GPUDeviceLostInfo>>;
  readonly checker: Checker | undefined;
  readonly #state: DeviceState;
  #compileMs = 0;
  #loss: Error | undefined;
  #announceLoss!: (info: Partial<GPUDeviceLostInfo>) => void;

  constructor({ threads: wanted, checked, specialisedFrom = 2 ** 16 }: WasmOptions) {
    const threads = checked ? 1 : availableThreads(wanted);
    const description = `WebAssembly SIMD, ${threads} thread${threads > 1 ? 's' : ''}`;
    this.adapterInfo = { description, isFallbackAdapter: true };
    this.lost = new Promise((resolve) => (this.#announceLoss = resolve));
    this.checker = checked ? new Checker() : undefined;
    const runtime = new Runtime(threads, this.checker);
    const queue = new Queue(
      (ms) => runtime.noteWork(ms),
      (error) => this.#lose('unknown', error instanceof Error ? error.message : String(error)),
    );
    const finished = (): Promise<void> =>
      new Promise((resolve, reject) => queue.after(() => (this.#loss ? reject(this.#loss) : resolve())));
    this.#state = { runtime, queue, checker: this.checker, specialisedFrom, finished };
    abandoned.register(this, runtime);
  }

  /** After a command has failed, nothing in the memory can be trusted. */
  #lose(reason: GPUDeviceLostReason, message: string): void {
    this.#loss ??= new Error(message);
    this.#announceLoss({ reason, message });
  }

  #unlessLost(commands: readonly Command[]): Command[] {
    return commands.map((command) => () => this.#loss ?? command());
  }

  readonly queue = {
    submit: (lists: readonly (readonly Command[])[]): void => this.#state.queue.add(this.#unlessLost(lists.flat())),
    onSubmittedWorkDone: (): Promise<void> => this.#state.finished(),
    writeBuffer: (buffer: WasmBuffer, offset: number, data: ArrayBufferView): void => {
      if (this.#loss) return;
      const { queue } = this.#state;
      const given = new Int32Array(data.buffer, data.byteOffset, data.byteLength / 4);
      if (queue.isIdle) return buffer.view(offset, given.byteLength).set(given);
      const kept = given.slice();
      queue.add(this.#unlessLost([() => buffer.view(offset, kept.byteLength).set(kept)]));
    },
  };

  createBuffer(descriptor: GPUBufferDescriptor): WasmBuffer {
    return new WasmBuffer(this.#state, descriptor);
  }

  createShaderModule({ code }: GPUShaderModuleDescriptor): string {
    return code;
  }

  /** A kernel reads its bindings from its code, so layouts hold nothing. */
  createBindGroupLayout(): object {
    return {};
  }

  createPipelineLayout(): object {
    return {};
  }

  createComputePipeline({ label = 'kernel', compute: { module, constants } }: GPUComputePipelineDescriptor): Kernel {
    const translation = { label, constants, shared: hasThreads(), checked: this.checker !== undefined };
    return new Kernel(String(module), translation, (ms) => {
      this.#compileMs += ms;
      // Other threads could not help with that.
      this.#state.runtime.noteWork(-ms);
    });
  }

  /** A kernel is translated at its first dispatch, when its grid is known. This gives the time since the last call. */
  takeCompileMs(): number {
    const ms = this.#compileMs;
    this.#compileMs = 0;
    return ms;
  }

  async createComputePipelineAsync(descriptor: GPUComputePipelineDescriptor): Promise<Kernel> {
    return this.createComputePipeline(descriptor);
  }

  createBindGroup(descriptor: GPUBindGroupDescriptor): BindGroup {
    return new BindGroup(descriptor);
  }

  createQuerySet(descriptor: GPUQuerySetDescriptor): QuerySet {
    return new QuerySet(descriptor);
  }

  createCommandEncoder(): Encoder {
    return new Encoder(this.#state);
  }

  /** Scopes stay empty: an allocation that fails throws, and a command that fails loses the device. */
  pushErrorScope(): void {}

  /** It waits for the queue, so that the write which usually follows needs no copy of its data. */
  popErrorScope(): Promise<null> {
    return this.#state.finished().then(() => null);
  }

  destroy(): void {
    this.#lose('destroyed', 'it was destroyed');
    this.#state.queue.after(() => this.#state.runtime.release());
  }
}

export function createWasmDevice(options: WasmOptions = {}): GPUDevice {
  return new WasmDevice(options) as unknown as GPUDevice;
}

/** What the checking mode of a device has seen. */
export function checkerOf(device: GPUDevice): Checker | undefined {
  return (device as unknown as Partial<WasmDevice>).checker;
}
