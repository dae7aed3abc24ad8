/**
 * Presents a caller's buffer or texture to the kernels as floats in a buffer. A texture is copied out and back, because
 * few formats can be read and written by one kernel, and some cannot be written by a kernel at all.
 */
import { runLength } from '../gpu/dispatch.ts';
import type { Stream } from '../gpu/stream.ts';
import type { UniformValues } from '../gpu/uniforms.ts';
import type { Resource } from './check-resource.ts';

export interface Floats {
  readonly buffer: GPUBuffer;
  /** `View` of shaders/flow/box.wgsl. */
  view(channel: number): UniformValues;
  /** Records the return of the buffer's contents to the caller's resource. */
  store(): void;
}

/** Stands in for a field that a kernel is told not to read. */
export const noView: UniformValues = { strides: [0, 0, 0], offset: 0 };

/** WebGPU copies rows of texels to multiples of this. */
const ROW_ALIGNMENT = 256;

function viewOf(channels: number, rowFloats: number, rows: number): Floats['view'] {
  return (offset) => ({ strides: [channels, rowFloats, rowFloats * rows], offset });
}

export class Staging {
  readonly #stream: Stream;
  readonly #buffers = new Map<string, GPUBuffer>();

  constructor(stream: Stream) {
    this.#stream = stream;
  }

  load(resource: Resource): Floats {
    const { name, channels, extent } = resource;
    const [width, height, depth = 1] = extent;
    if ('buffer' in resource)
      return { buffer: resource.buffer, view: viewOf(channels, channels * width, height), store() {} };

    const stream = this.#stream;
    const { texture, channelBytes } = resource;
    const bytesPerRow = ROW_ALIGNMENT * Math.ceil((width * channels * channelBytes) / ROW_ALIGNMENT);
    const bytes = bytesPerRow * height * depth;
    const packed = this.#buffer(`copy of ${name}`, bytes);
    const floats = channelBytes === 4 ? packed : this.#buffer(`${name} in float32`, (4 * bytes) / channelBytes);
    const rows = { buffer: packed, bytesPerRow, rowsPerImage: height };
    const size = [width, height, depth];
    const words = { words: bytes / 4, runLength: runLength(stream.context, bytes / 4) };
    const conversion = {
      flags: { BYTES: channelBytes === 1 },
      resources: { extent: words, packed, floats },
      invocations: Math.ceil(words.words / words.runLength),
    };

    stream.replay([{ bytes: 2 * bytes, encode: (encoder) => encoder.copyTextureToBuffer({ texture }, rows, size) }]);
    if (floats !== packed) stream.dispatch('flow/widen', conversion);
    return {
      buffer: floats,
      view: viewOf(channels, bytesPerRow / channelBytes, height),
      store() {
        if (floats !== packed) stream.dispatch('flow/narrow', conversion);
        stream.replay([
          { bytes: 2 * bytes, encode: (encoder) => encoder.copyBufferToTexture(rows, { texture }, size) },
        ]);
      },
    };
  }

  /** Textures that take turns in one role share a buffer. */
  #buffer(label: string, bytes: number): GPUBuffer {
    const key = `${label} ${bytes}`;
    const buffer = this.#buffers.get(key) ?? this.#stream.memory.allocate(label, bytes);
    this.#buffers.set(key, buffer);
    return buffer;
  }
}
