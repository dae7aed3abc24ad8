/** Turns the calls of a command encoder and its compute passes into commands for the queue. */
import type { BindGroup } from './bind-group.ts';
import type { Kernel } from './kernels.ts';
import type { Command } from './queue.ts';
import type { DeviceState, WasmBuffer } from './resources.ts';

export class QuerySet {
  readonly count: number;
  readonly nanoseconds: BigInt64Array;

  constructor({ count }: GPUQuerySetDescriptor) {
    this.count = count;
    this.nanoseconds = new BigInt64Array(count);
  }

  destroy(): void {}
}

export class Encoder {
  readonly #commands: Command[] = [];
  readonly #state: DeviceState;

  constructor(state: DeviceState) {
    this.#state = state;
  }

  clearBuffer(buffer: WasmBuffer, offset = 0, bytes: number = buffer.size - offset): void {
    this.#commands.push(() => this.#state.runtime.move(buffer.addressOf(offset, bytes), bytes));
  }

  copyBufferToBuffer(source: WasmBuffer, from: number, target: WasmBuffer, to: number, bytes: number): void {
    this.#commands.push(() =>
      this.#state.runtime.move(target.addressOf(to, bytes), bytes, source.addressOf(from, bytes)),
    );
  }

  resolveQuerySet(set: QuerySet, first: number, count: number, target: WasmBuffer, offset: number): void {
    this.#commands.push(() => target.view(offset).set(new Int32Array(set.nanoseconds.buffer, 8 * first, 2 * count)));
  }

  beginComputePass({ timestampWrites }: GPUComputePassDescriptor = {}): object {
    const stamp = (index?: number): void => {
      const set = timestampWrites?.querySet as unknown as QuerySet;
      if (index !== undefined)
        this.#commands.push(() => (set.nanoseconds[index] = BigInt(Math.round(1e6 * performance.now()))));
    };
    let current: { kernel?: Kernel; group?: BindGroup } = {};
    stamp(timestampWrites?.beginningOfPassWriteIndex);
    return {
      setPipeline: (kernel: Kernel) => (current = { kernel, group: current.group }),
      setBindGroup: (_: number, group: BindGroup) => (current = { kernel: current.kernel, group }),
      dispatchWorkgroups: (columns: number, rows = 1) => {
        const { kernel, group } = current;
        this.#commands.push(() => group!.dispatch(kernel!, columns * rows, this.#state));
      },
      end: () => stamp(timestampWrites?.endOfPassWriteIndex),
    };
  }

  finish(): readonly Command[] {
    return this.#commands;
  }
}
