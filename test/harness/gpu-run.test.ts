import { expect, test } from 'vitest';
import { useGpu } from '../support/gpu.ts';

const gpu = useGpu();

test('runs a kernel on its arguments', async () => {
  const doubled = await gpu.run(
    async (_, device, input) => {
      const code = `
        @group(0) @binding(0) var<storage, read_write> data: array<f32>;
        @compute @workgroup_size(4) fn main(@builtin(local_invocation_index) i: u32) { data[i] *= 2; }`;
      const module = device.createShaderModule({ code });
      const pipeline = device.createComputePipeline({ layout: 'auto', compute: { module } });
      const { STORAGE, COPY_SRC, COPY_DST, MAP_READ } = GPUBufferUsage;
      const buffer = device.createBuffer({ size: 16, usage: STORAGE | COPY_SRC | COPY_DST });
      const readback = device.createBuffer({ size: 16, usage: MAP_READ | COPY_DST });
      device.queue.writeBuffer(buffer, 0, input);
      const encoder = device.createCommandEncoder();
      const pass = encoder.beginComputePass();
      const entries = [{ binding: 0, resource: { buffer } }];
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
      pass.dispatchWorkgroups(1);
      pass.end();
      encoder.copyBufferToBuffer(buffer, 0, readback, 0, 16);
      device.queue.submit([encoder.finish()]);
      await readback.mapAsync(GPUMapMode.READ);
      return new Float32Array(readback.getMappedRange());
    },
    Float32Array.of(1, 2, 3, 4),
  );
  expect(doubled).toEqual(Float32Array.of(2, 4, 6, 8));
});

test("the device has the adapter's limits", async () => {
  const [ofDevice, ofAdapter] = await gpu.run(async (_, device) => {
    const adapter = await navigator.gpu.requestAdapter({ powerPreference: 'high-performance' });
    return [device.limits.maxBufferSize, adapter?.limits.maxBufferSize];
  });
  expect(ofDevice).toBe(ofAdapter);
});

test('an uncaptured error fails its own call, and not the next', async () => {
  const invalid = gpu.run((_, device) => void device.createBuffer({ size: 16, usage: 0 }));
  await expect(invalid).rejects.toThrow('Uncaptured WebGPU error');
  expect(await gpu.run(() => 'β')).toBe('β');
});

test('says why a variable of the test file is missing', async () => {
  const local = Math.random();
  await expect(gpu.run(() => local)).rejects.toThrow('nothing of the test file');
});
