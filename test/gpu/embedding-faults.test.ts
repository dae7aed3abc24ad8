/** Bad input, and what is left of the application's device afterwards. */
import { expect, test } from 'vitest';
import { useGpu } from '../support/gpu.ts';

const gpu = useGpu();

test('bad input is named before anything is recorded, and the encoder stays usable', async () => {
  const { failures, recorded, after } = await gpu.run(async (lib, device) => {
    const { STORAGE, COPY_DST } = GPUBufferUsage;
    const buffer = (floats: number, usage = STORAGE, mappedAtCreation = false) =>
      device.createBuffer({ size: 4 * floats, usage, mappedAtCreation });
    const texture = (size: number[], format: GPUTextureFormat = 'rgba16float', usage = 3) =>
      device.createTexture({ size, format, usage });
    const grid = { cells: [16, 12] };
    const solver = await lib.createSolver(device, { grid });
    const closed = await lib.flow.createProjection(device, { grid, layout: 'staggered' });
    const open = await lib.flow.createProjection(device, { grid, layout: 'staggered', boundary: { x: 'outflow' } });
    const [u, v, velocity] = [buffer(17 * 12), buffer(17 * 13), texture([16, 12])];
    const encoder = device.createCommandEncoder();
    const recorded: unknown[] = [];
    const spy = new Proxy(encoder, { get: (_, name) => () => recorded.push(name) });
    const steps: object[] = [
      { velocity: [u, buffer(16 * 12)] },
      { velocity: [buffer(17 * 12, COPY_DST), v] },
      { velocity: [u, buffer(16 * 13, STORAGE, true)] },
      { velocity: [u] },
      { velocity: [v, v] },
      { velocity: new Float32Array(8) },
      { velocity: texture([12, 16]) },
      { velocity: texture([16, 12, 2]) },
      { velocity: texture([16, 12], 'rgba8unorm') },
      { velocity: texture([16, 12], 'r32float') },
      { velocity: texture([16, 12], 'rg32float', GPUTextureUsage.TEXTURE_BINDING) },
      { velocity, solidVelocity: u },
      { velocity, cycles: 0 },
      { velocity, cycle: 2 },
    ];
    const calls = [
      ...steps.map((step) => () => closed.encode(spy, { velocity, ...step })),
      () => open.encode(spy, { velocity }),
      () => closed.encodeUpdate(spy, { density: velocity, air: texture([16, 12], 'r8uint') }),
      () => solver.encode(spy, { source: u, solution: buffer(10) }),
      () => solver.encode(spy, { source: buffer(192, COPY_DST), solution: u }),
      () => solver.encodeUpdate(spy, { beta: u, solid: buffer(10) }),
    ];
    const failures = [];
    for (const call of calls) failures.push(await lib.failureOf(call));
    closed.encode(encoder, { velocity });
    device.queue.submit([encoder.finish()]);
    return { failures, recorded, after: (await closed.readDivergence()).after };
  });
  expect(failures).toEqual(
    [
      /^velocity\[1\]: .* has 768 bytes, but needs 832: 16 × 13/,
      /^velocity\[0\]: .*GPUBufferUsage.STORAGE/,
      /^velocity\[1\]: .*unmap/,
      /^velocity: a 2D flow has 2 components/,
      /^velocity\[1\]: is the same object as velocity\[0\]/,
      /^velocity: expected a GPUBuffer or a GPUTexture, got a Float32Array/,
      /^velocity: .* has 12 × 16 texels, but needs 16 × 12/,
      /^velocity: .* has 16 × 12 × 2 texels/,
      /^velocity: .* format rgba8unorm. Use rg16float, rgba16float, rg32float or rgba32float/,
      /^velocity: .* format r32float/,
      /^velocity: .*Add GPUTextureUsage.COPY_SRC and GPUTextureUsage.COPY_DST/,
      /^solidVelocity: .* needs 1536: 16 × 12 entries of type vec2f/,
      /^cycles: /,
      /^step.cycle: unknown key/,
      /^velocity: .* outflow through xMax/,
      /^air: .* format r8uint/,
      /^solution: .* has 40 bytes, but needs 768/,
      /^source: .*GPUBufferUsage.STORAGE/,
      /^solid: .* has 40 bytes/,
    ].map((pattern) => ({ code: 'invalid-input', message: expect.stringMatching(pattern) })),
  );
  expect(recorded).toEqual([]);
  expect(after).toBe(0);
});

test.each([
  [{ layout: undefined }, /^layout: expected "staggered" or "collocated"/],
  [{ grid: { cells: [8] } }, /^grid.cells: a flow needs 2 or 3/],
  [{ boundary: { xMin: 'periodic' } }, /^boundary: xMin is periodic, but xMax is not/],
  [{ boundary: { zMax: 'wall' } }, /^boundary.zMax: a 2D grid has no z axis/],
  [{ boundary: { x: 'outlet' } }, /^boundary.x: expected "wall"/],
  [{ density: 'x - 0.5' }, /^density: /],
])('the settings %j are refused', async (change, pattern) => {
  const { message } = await gpu.run((lib, device, change) => {
    const settings = { grid: { cells: [8, 8] }, layout: 'staggered' as const, ...(change as object) };
    return lib.failureOf(() => lib.flow.createProjection(device, settings));
  }, change);
  expect(message).toMatch(pattern);
});

test("destroy frees all that is the projection's, and leaves the rest and the error handlers alone", async () => {
  const outcome = await gpu.run(async (lib, device) => {
    const { createProjection, hold, submit } = lib.flow;
    const cells = [16, 12];
    const [solid, velocity] = [hold(device, 'buffer', cells, [[1]]), hold(device, 'rgba16float', cells, [])];
    const handler = (device.onuncapturederror = () => {});
    const watch = lib.watchDevice(device);
    // The application's own scope must come back with its own error, and no other.
    device.pushErrorScope('validation');
    device.createSampler({ label: 'faulty', lodMinClamp: -1 });
    const projection = await createProjection(device, {
      grid: { cells },
      layout: 'collocated',
      solid: solid.resource as GPUBuffer,
    });
    const step = (encoder: GPUCommandEncoder) => projection.encode(encoder, { velocity: velocity.resource });
    submit(device, (encoder) => projection.encodeUpdate(encoder, { solid: solid.resource }));
    submit(device, step);
    projection.destroy();
    const live = watch.live.size;
    watch.stop();
    return {
      live,
      ownError: (await device.popErrorScope())?.message,
      keptHandler: device.onuncapturederror === handler,
      kept: [(await solid.read())[0][0], (await velocity.read())[3][0]],
      afterwards: (await lib.failureOf(() => submit(device, step))).code,
    };
  });
  const ownError = expect.stringContaining('faulty');
  expect(outcome).toEqual({ live: 0, ownError, keptHandler: true, kept: [1, 0.75], afterwards: 'destroyed' });
});
