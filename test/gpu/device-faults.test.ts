/** What only a WebGPU device can do to a solver. */
import { describe, expect, test } from 'vitest';
import { medium } from '../../src/study/media.ts';
import { useGpu } from '../support/gpu.ts';

const gpu = useGpu();
const problem = medium('porous', 16, 1);

describe('a fault ends in a clear error, with nothing leaked', () => {
  test('an allocation that fails, wherever it comes', async () => {
    const outcomes = await gpu.run(async (lib, device, problem) => {
      const attempt = async (failFrom: number) => {
        const watch = Object.assign(lib.watchDevice(device), { failFrom });
        const failure = await lib.failureOf(async () => {
          const solver = await lib.createSolver(device, problem);
          await solver.solve().finally(() => solver.destroy());
        });
        watch.stop();
        return { code: failure.code, live: watch.live.size, allocations: watch.allocations };
      };
      const { allocations } = await attempt(Infinity);
      const outcomes = [];
      for (let failFrom = 0; failFrom < allocations; failFrom += 3) outcomes.push(await attempt(failFrom));
      return outcomes;
    }, problem);
    expect(outcomes.length).toBeGreaterThan(10);
    for (const outcome of outcomes) expect(outcome).toMatchObject({ code: 'out-of-memory', live: 0 });
  });

  test('a lost device', async () => {
    const codes = await gpu.run(async (lib) => {
      const device = await lib.requestDevice();
      const problem = { grid: { cells: [32, 32] }, source: 1 };
      const solver = await lib.createSolver(device, problem);
      const during = await lib.failureOf(() => solver.solve({ onProgress: () => device.destroy() }));
      const after = await lib.failureOf(() => solver.solve());
      return [during, after, await lib.failureOf(() => lib.createSolver(device, problem))].map(({ code }) => code);
    });
    expect(codes).toEqual(['device-lost', 'device-lost', 'device-lost']);
  });

  test('a grid beyond the default limits, before anything is allocated', async () => {
    const { failure, allocations } = await gpu.run(async (lib) => {
      const device = await (await navigator.gpu.requestAdapter())!.requestDevice();
      const watch = lib.watchDevice(device);
      const failure = await lib.failureOf(() =>
        lib.createSolver(device, { grid: { cells: [264, 256, 256] }, beta: '1 + x' }),
      );
      device.destroy();
      return { failure, allocations: watch.allocations };
    });
    expect(failure).toMatchObject({ code: 'too-large', message: expect.stringMatching(/138412032 bytes.*134217728/) });
    expect(allocations).toBe(0);
  });
});
