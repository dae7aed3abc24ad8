/** Checks a caller's buffer or texture against what it must hold. */
import { invalidInput, VcycleError } from '../errors.ts';
import { bindingLimit } from '../gpu/device.ts';
import { hasMethod } from '../problem/check-calls.ts';
import { checkBindable } from '../problem/check-field.ts';
import { describe, listed } from '../problem/wording.ts';

/** What a field must hold. */
export interface Requirement {
  readonly name: string;
  /** Its entries along each axis of the grid. */
  readonly extent: readonly number[];
  readonly components: number;
  readonly written: boolean;
}

export interface TexelFormat {
  readonly channels: number;
  readonly channelBytes: number;
}

/** A buffer's `channels` are the floats in one entry. */
export type Resource = Requirement &
  ({ readonly buffer: GPUBuffer; readonly channels: number } | ({ readonly texture: GPUTexture } & TexelFormat));

const formats: Partial<Record<GPUTextureFormat, TexelFormat>> = {
  r8unorm: { channels: 1, channelBytes: 1 },
  rgba8unorm: { channels: 4, channelBytes: 1 },
  r16float: { channels: 1, channelBytes: 2 },
  rg16float: { channels: 2, channelBytes: 2 },
  rgba16float: { channels: 4, channelBytes: 2 },
  r32float: { channels: 1, channelBytes: 4 },
  rg32float: { channels: 2, channelBytes: 4 },
  rgba32float: { channels: 4, channelBytes: 4 },
};

/** GPUTextureUsage, a global that only WebGPU runtimes have. */
const textureUsage = { COPY_SRC: 1, COPY_DST: 2 };

function checkBuffer(buffer: GPUBuffer, required: Requirement, limits: GPUSupportedLimits): Resource {
  const { name, extent, components } = required;
  // WGSL gives a vec3f the room of four floats.
  const channels = components === 3 ? 4 : components;
  const bytes = extent.reduce((product, count) => product * count, 4 * channels);
  if (buffer.size < bytes) {
    const entries = `${extent.join(' × ')} entries of type ${channels === 1 ? 'f32' : `vec${channels}f`}`;
    throw invalidInput(name, `the GPUBuffer has ${buffer.size} bytes, but needs ${bytes}: ${entries}.`);
  }
  if (buffer.size % 4 !== 0) {
    throw invalidInput(name, `the GPUBuffer has ${buffer.size} bytes. A shader can bind only a multiple of 4.`);
  }
  if (buffer.size > bindingLimit(limits)) {
    const message = `the GPUBuffer has ${buffer.size} bytes, and the device binds at most ${bindingLimit(limits)}.`;
    throw new VcycleError('too-large', `${message} Raise its maxStorageBufferBindingSize.`, { field: name });
  }
  checkBindable(name, buffer);
  return { ...required, buffer, channels };
}

function checkFormat({ format }: GPUTexture, { name, components, written }: Requirement): TexelFormat {
  // Channels of 8 bits have no sign, so they cannot hold a velocity.
  const leastBytes = written || components > 1 ? 2 : 1;
  const suited = Object.entries(formats).filter(
    ([, { channels, channelBytes }]) => channels >= components && channelBytes >= leastBytes,
  );
  const found = suited.find(([candidate]) => candidate === format);
  if (found) return found[1];
  const choices = suited.map(([candidate]) => candidate);
  throw invalidInput(name, `the GPUTexture has the format ${format}. Use ${listed(choices, 'or')}.`);
}

function checkTexture(texture: GPUTexture, required: Requirement): Resource {
  const { name, extent, written } = required;
  const size = [texture.width, texture.height, texture.depthOrArrayLayers];
  if (size.some((count, axis) => count !== (extent[axis] ?? 1))) {
    const found = size.slice(0, size[2] > 1 ? 3 : extent.length).join(' × ');
    throw invalidInput(name, `the GPUTexture has ${found} texels, but needs ${extent.join(' × ')}.`);
  }
  const format = checkFormat(texture, required);
  if (texture.sampleCount > 1) throw invalidInput(name, 'the GPUTexture is multisampled. Give it a sampleCount of 1.');
  const needed = written ? (['COPY_SRC', 'COPY_DST'] as const) : (['COPY_SRC'] as const);
  const missing = needed.filter((flag) => (texture.usage & textureUsage[flag]) === 0);
  if (missing.length === 0) return { ...required, texture, ...format };
  const flags = missing.map((flag) => `GPUTextureUsage.${flag}`);
  throw invalidInput(name, `the GPUTexture cannot be copied. Add ${listed(flags, 'and')} to its usage.`);
}

export function checkResource(input: unknown, required: Requirement, limits: GPUSupportedLimits): Resource {
  if (hasMethod<GPUBuffer>(input, 'mapAsync')) return checkBuffer(input, required, limits);
  if (hasMethod<GPUTexture>(input, 'createView')) return checkTexture(input, required);
  throw invalidInput(required.name, `expected a GPUBuffer or a GPUTexture, got ${describe(input)}.`);
}
