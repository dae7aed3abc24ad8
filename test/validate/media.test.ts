import { afterAll, expect, test } from 'vitest';
import { mediumNames } from '../../src/study/media.ts';
import { useGpu } from '../support/gpu.ts';
import { printTable } from '../../bench/report.ts';

const gpu = useGpu();
const table: Record<string, string | number>[] = [];

/** A device of WebGPU has the default limits. */
function reportsOn(name: (typeof mediumNames)[number], n: number, seeds: number[]) {
  return gpu.run(
    async (lib, shared, name, n, seeds, isWasm) => {
      const device = isWasm ? shared : await (await navigator.gpu.requestAdapter())!.requestDevice();
      const reports = [];
      for (const seed of seeds) {
        const solver = await lib.createSolver(device, lib.medium(name, n, seed));
        reports.push(await solver.solve().finally(() => solver.destroy()));
      }
      if (!isWasm) device.destroy();
      return reports;
    },
    name,
    n,
    seeds,
    gpu.runtime === 'wasm',
  );
}

test.for(mediumNames)('the %s medium needs at most 12 iterations, and at 256³ at most 2 more', async (name) => {
  const runs = [
    await reportsOn(name, 64, [1, 2, 3]),
    await reportsOn(name, 128, [1, 2, 3]),
    await reportsOn(name, 256, [1]),
  ];
  const [small, middle, [large]] = runs.map((reports) => reports.map(({ iterations }) => iterations));
  const bytes = runs[2][0].gpuBytes / 256 ** 3;
  table.push({
    Medium: name,
    '64³': small.join(', '),
    '128³': middle.join(', '),
    '256³': large,
    'Bytes a cell': bytes.toFixed(1),
  });
  expect(runs.flat().every(({ converged }) => converged)).toBe(true);
  expect(Math.max(...small, ...middle)).toBeLessThanOrEqual(name === 'uniform' ? 9 : 12);
  expect(large).toBeLessThanOrEqual(name === 'uniform' ? middle[0] : middle[0] + 2);
  expect(bytes).toBeLessThanOrEqual(name === 'uniform' ? 48 : 80);
});

afterAll(() => printTable('Iterations to 1e-8, for seeds 1, 2 and 3', table));
