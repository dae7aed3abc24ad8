/** Packs a kernel's constants by the layout that the shader declares. Equal contents share one place. */
import type { Context } from './context.ts';
import { Usage, type Memory } from './memory.ts';
import type { UniformMember } from './shader.ts';

export type UniformValues = { readonly [member: string]: number | boolean | readonly (number | boolean)[] };

/** The largest offset alignment that a device may ask for. No struct is larger. */
const PLACE_BYTES = 256;
const PAGE_BYTES = 32 * PLACE_BYTES;

const setters = { f32: 'setFloat32', u32: 'setUint32', i32: 'setInt32' } as const;

function pack(values: UniformValues, size: number, members: readonly UniformMember[]): Uint32Array<ArrayBuffer> {
  const view = new DataView(new ArrayBuffer(Math.ceil(size / 16) * 16));
  for (const [type, offset, name] of members) {
    if (!(name in values)) throw new Error(`The uniform member ${name} was given no value.`);
    const given = values[name];
    const list = typeof given === 'object' ? given : [given];
    list.forEach((value, index) => view[setters[type]](offset + 4 * index, Number(value), true));
  }
  return new Uint32Array(view.buffer);
}

export class UniformStore {
  readonly #context: Context;
  readonly #memory: Memory;
  readonly #places = new Map<string, Required<GPUBufferBinding>>();
  #page: GPUBuffer | undefined;

  constructor(context: Context, memory: Memory) {
    this.#context = context;
    this.#memory = memory;
  }

  /** A place is written once and never again, so commands that were recorded earlier stay valid. */
  place(values: UniformValues, size: number, members: readonly UniformMember[]): Required<GPUBufferBinding> {
    const words = pack(values, size, members);
    const key = words.join();
    const known = this.#places.get(key);
    if (known) return known;

    const offset = (this.#places.size * PLACE_BYTES) % PAGE_BYTES;
    if (offset === 0 || !this.#page) {
      this.#page = this.#memory.allocate('constants', PAGE_BYTES, Usage.uniform | Usage.copyTarget);
    }
    const place = { buffer: this.#page, offset, size: words.byteLength };
    this.#context.guard(() => this.#context.device.queue.writeBuffer(place.buffer, offset, words));
    this.#places.set(key, place);
    return place;
  }
}
