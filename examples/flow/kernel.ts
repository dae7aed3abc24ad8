/** The little WebGPU plumbing that the example needs. */

export type Kernel = (pass: GPUComputePassEncoder) => void;

export function createFloats(device: GPUDevice, label: string, count: number): GPUBuffer {
  const usage = GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC | GPUBufferUsage.COPY_DST;
  return device.createBuffer({ label, size: 4 * count, usage });
}

/** `buffers` go to the bindings 0, 1, … of group 0. */
export function bindInOrder(device: GPUDevice, pipeline: GPUPipelineBase, buffers: readonly GPUBuffer[]): GPUBindGroup {
  const entries = buffers.map((buffer, binding) => ({ binding, resource: { buffer } }));
  return device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries });
}

export function createKernel(
  device: GPUDevice,
  code: string,
  buffers: readonly GPUBuffer[],
  [x, y = 1, z = 1]: readonly number[],
): Kernel {
  const module = device.createShaderModule({ code });
  const pipeline = device.createComputePipeline({ layout: 'auto', compute: { module } });
  const bindGroup = bindInOrder(device, pipeline, buffers);
  return (pass) => {
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, bindGroup);
    pass.dispatchWorkgroups(Math.ceil(x), Math.ceil(y), Math.ceil(z));
  };
}

export function encodeKernels(encoder: GPUCommandEncoder, kernels: readonly Kernel[]): void {
  const pass = encoder.beginComputePass();
  for (const kernel of kernels) kernel(pass);
  pass.end();
}

export async function readFloats(device: GPUDevice, buffer: GPUBuffer): Promise<Float32Array<ArrayBuffer>> {
  const staging = device.createBuffer({ size: buffer.size, usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST });
  try {
    const encoder = device.createCommandEncoder();
    encoder.copyBufferToBuffer(buffer, 0, staging, 0, buffer.size);
    device.queue.submit([encoder.finish()]);
    await staging.mapAsync(GPUMapMode.READ);
    return new Float32Array(staging.getMappedRange().slice(0));
  } finally {
    staging.destroy();
  }
}
