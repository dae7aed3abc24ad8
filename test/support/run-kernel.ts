/** Runs a piece of WGSL on a device of either back end. */
import { Usage } from '../../src/gpu/memory.ts';

export interface Job {
  readonly code: string;
  readonly groups: number;
  /** In the order of their bindings. */
  readonly buffers: readonly { readonly type: GPUBufferBindingType; readonly words: Uint32Array<ArrayBuffer> }[];
}

const [COMPUTE_STAGE, MAP_READ] = [4, 1];

async function readWords(device: GPUDevice, buffer: GPUBuffer): Promise<Uint32Array> {
  const staging = device.createBuffer({ size: buffer.size, usage: Usage.mapRead | Usage.copyTarget });
  const encoder = device.createCommandEncoder();
  encoder.copyBufferToBuffer(buffer, 0, staging, 0, buffer.size);
  device.queue.submit([encoder.finish()]);
  await staging.mapAsync(MAP_READ);
  const words = new Uint32Array(staging.getMappedRange().slice(0));
  for (const used of [staging, buffer]) used.destroy();
  return words;
}

/** Resolves to the contents of all buffers afterwards. */
export async function runKernel(device: GPUDevice, { code, groups, buffers: given }: Job): Promise<Uint32Array[]> {
  const buffers = given.map(({ type, words }) => {
    const usage = (type === 'uniform' ? Usage.uniform : Usage.storage) | Usage.copySource | Usage.copyTarget;
    const buffer = device.createBuffer({ size: words.byteLength, usage });
    device.queue.writeBuffer(buffer, 0, words);
    return buffer;
  });
  const layout = device.createBindGroupLayout({
    entries: given.map(({ type }, binding) => ({ binding, visibility: COMPUTE_STAGE, buffer: { type } })),
  });
  const pipeline = device.createComputePipeline({
    layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }),
    compute: { module: device.createShaderModule({ code }) },
  });
  const entries = buffers.map((buffer, binding) => ({ binding, resource: { buffer } }));
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginComputePass();
  pass.setPipeline(pipeline);
  pass.setBindGroup(0, device.createBindGroup({ layout, entries }));
  pass.dispatchWorkgroups(groups);
  pass.end();
  device.queue.submit([encoder.finish()]);
  return Promise.all(buffers.map((buffer) => readWords(device, buffer)));
}
