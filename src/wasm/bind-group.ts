/** A kernel's buffers, and the choice between its module for any grid and one made for the grid at hand. */
import { Usage } from '../gpu/memory.ts';
import type { Kernel, Variant } from './kernels.ts';
import type { DeviceState, WasmBuffer } from './resources.ts';
import type { FixedWords } from './translate/index.ts';

interface Bound {
  readonly name: string;
  readonly isUniform: boolean;
  readonly isWritable: boolean;
  readonly buffer: WasmBuffer;
  readonly offset: number;
  readonly bytes: number;
}

interface Prepared {
  readonly kernel: Kernel;
  readonly bound: readonly Bound[];
  readonly table: Int32Array;
  readonly general: Variant;
  readonly special?: Variant;
}

/** The uniform whose contents differ from one dispatch to the next. */
const CHANGING = 'params';
const BITS_OF_ONE = 0x3f800000;
/** A dispatch below `specialisedFrom` workgroups is specialised once it has run this many times that number in all. */
const PATIENCE = 32;
/** A dispatch below this share of `specialisedFrom` is never specialised. */
const SMALLEST_SHARE = 1 / 256;

/** Counts, and floats that are 0 or 1. Other floats gain nothing, and change with every step size and coefficient. */
function isWorthFixing(word: number): boolean {
  return (word >= 0 && word < 2 ** 29) || word === BITS_OF_ONE;
}

/** Uniforms that no kernel can write are taken to stay as they are, as those of gpu/uniforms.ts do. */
function fixedUniforms(bound: readonly Bound[]): Record<string, FixedWords> {
  const steady = bound.filter(
    ({ name, isUniform, buffer }) => isUniform && name !== CHANGING && !(buffer.usage & Usage.storage),
  );
  return Object.fromEntries(
    steady.map(({ name, buffer, offset, bytes }) => [
      name,
      Array.from(buffer.view(offset, bytes), (word) => (isWorthFixing(word) ? word : undefined)),
    ]),
  );
}

export class BindGroup {
  readonly #entries: readonly GPUBindGroupEntry[];
  #prepared: Prepared | undefined;

  constructor({ entries }: GPUBindGroupDescriptor) {
    this.#entries = [...entries];
  }

  #prepare(kernel: Kernel, groups: number, specialisedFrom: number): Prepared {
    const bound = kernel.bindings.map(({ binding, ...declared }): Bound => {
      const {
        buffer,
        offset = 0,
        size,
      } = this.#entries.find((entry) => entry.binding === binding)!.resource as GPUBufferBinding;
      return { ...declared, buffer: buffer as unknown as WasmBuffer, offset, bytes: size ?? buffer.size - offset };
    });
    const table = new Int32Array(1 + 2 * bound.length);
    table[0] = groups;
    // The bits of a result must not depend on what has run before, so a wide kernel never changes its module.
    const mayEarn = groups >= specialisedFrom * (kernel.isWide ? 1 : SMALLEST_SHARE);
    const special = mayEarn ? kernel.variant({ groups, fixed: fixedUniforms(bound) }) : undefined;
    return { kernel, bound, table, general: kernel.variant(), special };
  }

  dispatch(kernel: Kernel, groups: number, { runtime, checker, specialisedFrom }: DeviceState): void {
    if (this.#prepared?.kernel !== kernel || this.#prepared.table[0] !== groups) {
      this.#prepared = this.#prepare(kernel, groups, specialisedFrom);
    }
    const { bound, table, general, special } = this.#prepared;
    for (let slot = 0; slot < bound.length; slot++) {
      const { buffer, offset, bytes } = bound[slot];
      table[1 + 2 * slot] = buffer.addressOf(offset, bytes);
      table[2 + 2 * slot] = bytes;
    }
    const hasEarned = special && (groups >= specialisedFrom || (special.work += groups) >= PATIENCE * specialisedFrom);
    checker?.begin(kernel.label, bound);
    if (runtime.team.run(kernel.module(hasEarned ? special : general), table)) return;
    throw new Error(`${kernel.label} reached outside the memory`);
  }
}
