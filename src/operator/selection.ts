import { registerShaders } from '../gpu/shader.ts';
import type { Stream } from '../gpu/stream.ts';
import { isWide } from '../gpu/vectors.ts';
import { shaders } from './shaders.generated.ts';
import type { Download } from './transfer.ts';

/** Some unknowns, whose entries in a vector the host sets or reads. */
export class Selection {
  readonly #stream: Stream;
  readonly #count: number;
  readonly #vectorLength: number;
  readonly #slots: GPUBuffer;
  #values: GPUBuffer | undefined;

  constructor(stream: Stream, slots: Uint32Array<ArrayBuffer>, vectorLength: number) {
    registerShaders(shaders);
    this.#stream = stream;
    this.#count = slots.length;
    this.#vectorLength = vectorLength;
    this.#slots = stream.memory.holding('list of unknowns', slots);
  }

  /** `words` has two for each entry. `set` and `add` are for wide vectors; `set-high` takes the first word alone. */
  async write(vector: GPUBuffer, words: Float32Array<ArrayBuffer>, mode: 'set' | 'add' | 'set-high'): Promise<void> {
    const values = (this.#values ??= this.#stream.memory.allocate('values of some unknowns', 8 * this.#count));
    await this.#stream.write(values, 0, words);
    this.#stream.dispatch('band/scatter', {
      flags: { WIDE: mode !== 'set-high', ADDS: mode === 'add' },
      resources: {
        network: { count: this.#count, vectorLength: this.#vectorLength },
        slots: this.#slots,
        values,
        vector,
      },
      invocations: this.#count,
      bytes: 20 * this.#count,
    });
  }

  /** Its commands must have been submitted. */
  free(): void {
    for (const buffer of [this.#slots, this.#values]) if (buffer) this.#stream.memory.free(buffer);
  }

  /** The entries of a vector. */
  download(vector: GPUBuffer, factor: number): Download {
    return {
      count: this.#count,
      factor,
      record: (output, range) => {
        const resources = {
          params: { ...range, lowWords: isWide(vector, this.#vectorLength) ? this.#vectorLength : 0 },
          slots: this.#slots,
          vector,
          output,
        };
        this.#stream.dispatch('band/gather', { resources, invocations: range.count, bytes: 20 * range.count });
      },
    };
  }
}
