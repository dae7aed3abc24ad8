/** Compute pipelines, compiled when first needed and kept for as long as their device. */
import { assembleShader, type Binding, type ShaderName, type Shader } from './shader.ts';

/** Selects a kernel's code. It takes the flags that it declares, and ignores the others. */
export interface Variant {
  readonly medium?: ShaderName;
  readonly flags?: Readonly<Record<string, boolean>>;
}

const COMPUTE_STAGE = 4;

export class Pipeline {
  readonly label: string;
  readonly bindings: readonly Binding[];
  readonly layout: GPUBindGroupLayout;
  readonly #device: GPUDevice;
  readonly #code: string;
  readonly #constants: Record<string, number>;
  #compiled: GPUComputePipeline | undefined;

  constructor(device: GPUDevice, label: string, shader: Shader, constants: Record<string, number>) {
    this.label = `vcycle ${label}`;
    this.bindings = shader.bindings;
    this.layout = device.createBindGroupLayout({
      label: this.label,
      entries: shader.bindings.map(({ binding, type }) => ({ binding, visibility: COMPUTE_STAGE, buffer: { type } })),
    });
    this.#device = device;
    this.#code = shader.code;
    this.#constants = constants;
  }

  get ready(): boolean {
    return this.#compiled !== undefined;
  }

  async compile(): Promise<void> {
    this.#compiled ??= await this.#device.createComputePipelineAsync(this.#descriptor());
  }

  /** Compiles on the spot for a caller that cannot wait. */
  get compiled(): GPUComputePipeline {
    return (this.#compiled ??= this.#device.createComputePipeline(this.#descriptor()));
  }

  #descriptor(): GPUComputePipelineDescriptor {
    const { label } = this;
    const module = this.#device.createShaderModule({ label, code: this.#code });
    const layout = this.#device.createPipelineLayout({ label, bindGroupLayouts: [this.layout] });
    return { label, layout, compute: { module, entryPoint: 'main', constants: this.#constants } };
  }
}

const caches = new WeakMap<GPUDevice, Map<string, Pipeline>>();

export function pipelineFor(device: GPUDevice, kernel: ShaderName, { medium, flags = {} }: Variant): Pipeline {
  const shader = assembleShader(kernel, medium);
  const constants = shader.flags.filter((flag) => flag in flags).map((flag) => [flag, Number(flags[flag])] as const);
  const label = [kernel, shader.medium, ...constants.map((constant) => constant.join('='))].filter(Boolean).join(' ');

  const cache = caches.get(device) ?? new Map<string, Pipeline>();
  caches.set(device, cache);
  const pipeline = cache.get(label) ?? new Pipeline(device, label, shader, Object.fromEntries(constants));
  cache.set(label, pipeline);
  return pipeline;
}
