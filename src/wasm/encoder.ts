/** Turns the calls of a command encoder and its compute passes into commands for the queue. */
import { Usage } from '../gpu/memory.ts';
import type { Checker } from './checker.ts';
import type { Kernel } from './kernels.ts';
import type { Command } from './queue.ts';
import type { WasmBuffer, Workspace } from './resources.ts';
import type { FixedWords } from './translate/index.ts';

interface Bound {
  readonly buffer: WasmBuffer;
  readonly offset: number;
  readonly bytes: number;
}

/** What commands run with. */
export interface Setting {
  readonly workspace: Workspace;
  readonly checker: Checker | undefined;
  readonly specialisedFrom: number;
}

/** The uniform whose contents differ from one dispatch to the next. */
const CHANGING = 'params';
const BITS_OF_ONE = 0x3f800000;

/** Counts, and floats that are 0 or 1. Other floats gain nothing, and change with every step size and coefficient. */
function isWorthFixing(word: number): boolean {
  return (word >= 0 && word < 2 ** 29) || word === BITS_OF_ONE;
}

export class BindGroup {
  readonly #bound = new Map<number, Bound>();
  #prepared: { kernel: Kernel; module: WebAssembly.Module; bound: Bound[]; table: Int32Array } | undefined;

  constructor({ entries }: GPUBindGroupDescriptor) {
    for (const { binding, resource } of entries) {
      const { buffer, offset = 0, size } = resource as GPUBufferBinding;
      this.#bound.set(binding, {
        buffer: buffer as unknown as WasmBuffer,
        offset,
        bytes: size ?? buffer.size - offset,
      });
    }
  }

  /** Uniforms that no kernel can write are taken to stay as they are, as those of gpu/uniforms.ts do. */
  #fixedUniforms({ source }: Kernel): Record<string, FixedWords> {
    const fixed = source.bindings.flatMap(({ name, binding, isUniform }) => {
      const { buffer, offset, bytes } = this.#bound.get(binding)!;
      if (!isUniform || name === CHANGING || buffer.usage & Usage.storage) return [];
      return [[name, Array.from(buffer.view(offset, bytes), (word) => (isWorthFixing(word) ? word : undefined))]];
    });
    return Object.fromEntries(fixed);
  }

  dispatch(kernel: Kernel, groups: number, { workspace, checker, specialisedFrom }: Setting): void {
    if (this.#prepared?.kernel !== kernel || this.#prepared.table[0] !== groups) {
      const module = kernel.module(
        groups >= specialisedFrom ? { groups, fixed: this.#fixedUniforms(kernel) } : undefined,
      );
      const bound = kernel.source.bindings.map(({ binding }) => this.#bound.get(binding)!);
      this.#prepared = { kernel, module, bound, table: new Int32Array(1 + 2 * bound.length) };
    }
    const { module, bound, table } = this.#prepared;
    table[0] = groups;
    for (let slot = 0; slot < bound.length; slot++) {
      const { buffer, offset, bytes } = bound[slot];
      table[1 + 2 * slot] = buffer.addressOf(offset, bytes);
      table[2 + 2 * slot] = bytes;
    }
    checker?.begin(
      kernel.label,
      kernel.source.bindings.map(({ name }, slot) => ({ name, bytes: bound[slot].bytes })),
    );
    if (!workspace.team.run(module, table)) throw new Error(`${kernel.label} reached outside the memory`);
  }
}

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
  readonly #setting: Setting;

  constructor(setting: Setting) {
    this.#setting = setting;
  }

  clearBuffer(buffer: WasmBuffer, offset?: number, bytes?: number): void {
    this.#commands.push(() => buffer.view(offset, bytes).fill(0));
  }

  copyBufferToBuffer(source: WasmBuffer, from: number, target: WasmBuffer, to: number, bytes: number): void {
    this.#commands.push(() => target.view(to, bytes).set(source.view(from, bytes)));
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
        this.#commands.push(() => group!.dispatch(kernel!, columns * rows, this.#setting));
      },
      end: () => stamp(timestampWrites?.endOfPassWriteIndex),
    };
  }

  finish(): readonly Command[] {
    return this.#commands;
  }
}
