/** A kernel bound to its resources, ready to be encoded any number of times. */
import type { Context, DispatchSummary } from './context.ts';
import type { Memory } from './memory.ts';
import { pipelineFor, type Pipeline, type Variant } from './pipeline.ts';
import type { ShaderName } from './shader.ts';
import { UniformStore, type UniformValues } from './uniforms.ts';

/** By the name of the binding. `null` stands for an array that the variant does not read. */
export type Resources = Readonly<Record<string, GPUBuffer | UniformValues | null>>;

export interface Launch extends Variant {
  /** The kernel takes those that it declares. */
  readonly resources: Resources;
  readonly invocations: number;
  /** The bytes that it moves, if that is not every bound array once for reading and once more for writing. */
  readonly bytes?: number;
  readonly level?: number;
}

export interface Dispatch extends DispatchSummary {
  readonly pipeline: Pipeline;
  readonly entries: readonly GPUBindGroupEntry[];
  readonly groups: readonly [number, number];
  bindGroup?: GPUBindGroup;
}

/** Callers' buffers come and go, so the cache starts afresh when it has this many dispatches. */
const CACHE_LIMIT = 4096;

function groupsFor({ tuning, device }: Context, invocations: number): [number, number] {
  const groups = Math.ceil(invocations / tuning.workgroup);
  const rows = Math.max(1, Math.ceil(groups / device.limits.maxComputeWorkgroupsPerDimension));
  return [Math.ceil(groups / rows), rows];
}

/** How many invocations run when so many are asked for. */
export function launchedInvocations(context: Context, invocations: number): number {
  const [columns, rows] = groupsFor(context, invocations);
  return columns * rows * context.tuning.workgroup;
}

/** How many of `items` one invocation should take. */
export function runLength(context: Context, items: number, longest = 64): number {
  return Math.max(1, Math.min(longest, Math.floor(items / context.tuning.invocations)));
}

const identities = new WeakMap<object, number>();
let identityCount = 0;

function identityOf(thing: object): number {
  if (!identities.has(thing)) identities.set(thing, identityCount++);
  return identities.get(thing)!;
}

function isBuffer(resource: GPUBuffer | UniformValues): resource is GPUBuffer {
  return typeof resource.destroy === 'function';
}

/** What common/wide.wgsl needs: a zero that the compiler cannot know. */
const opaque = { zero: 0 };

export class Binder {
  readonly #context: Context;
  readonly #uniforms: UniformStore;
  readonly #unread: GPUBuffer;
  readonly #dispatches = new Map<string, Dispatch>();

  constructor(context: Context, memory: Memory) {
    this.#context = context;
    this.#uniforms = new UniformStore(context, memory);
    this.#unread = memory.allocate('placeholder', 32);
  }

  bind(kernel: ShaderName, launch: Launch): Dispatch {
    const pipeline = pipelineFor(this.#context.device, kernel, launch);
    const resources: Resources = { opaque, ...launch.resources };
    let key = `${identityOf(pipeline)} ${launch.invocations}`;
    let bytes = 0;
    const entries = pipeline.bindings.map((binding) => {
      const given = resources[binding.name] === null ? this.#unread : resources[binding.name];
      let resource: GPUBufferBinding;
      if (given && isBuffer(given)) {
        resource = { buffer: given };
        bytes += given.size * (binding.type === 'storage' ? 2 : 1);
      } else if (given && binding.type === 'uniform') {
        resource = this.#uniforms.place(given, binding.size, binding.members);
      } else {
        throw new Error(`${kernel} was given nothing for ${binding.name}.`);
      }
      key += ` ${identityOf(resource.buffer)}+${resource.offset ?? 0}`;
      return { binding: binding.binding, resource };
    });

    const known = this.#dispatches.get(key);
    if (known) return known;
    if (this.#dispatches.size >= CACHE_LIMIT) this.#dispatches.clear();
    const groups = groupsFor(this.#context, launch.invocations);
    const dispatch = { kernel, level: launch.level ?? 0, bytes: launch.bytes ?? bytes, pipeline, entries, groups };
    this.#dispatches.set(key, dispatch);
    return dispatch;
  }
}
