/** The example's Navier–Stokes simulation over long runs, and the projection on a large grid. */
import { expect, test } from 'vitest';
import type * as Bench from '../../bench/flow-page.ts';
import { useGpu } from '../support/gpu.ts';
import { bundle } from '../support/guide.ts';

const gpu = useGpu('chrome');

/** Ghia, Ghia and Shin (1982), Re = 100: y, and u on x = 0.5. */
const ghia = [
  [0.1719, -0.1015],
  [0.2813, -0.15662],
  [0.4531, -0.2109],
  [0.6172, -0.13641],
  [0.8516, 0.23151],
  [0.9531, 0.68717],
];

test("the lid-driven cavity at Re = 100 is within 0.01 of Ghia's", async () => {
  const n = 64;
  const u = await gpu.run(async (lib, device, n) => {
    const simulation = await lib.flow.Simulation.create(device, { kind: 'cavity', cells: [n, n], viscosity: 0.01 });
    for (let step = 0; step * simulation.timeStep < 20; step++) {
      simulation.step();
      if (step % 50 === 0) await device.queue.onSubmittedWorkDone();
    }
    return lib.flow.readFloats(device, simulation.fields.u).finally(() => simulation.destroy());
  }, n);
  const onCentreLine = (row: number) => u[n / 2 + (n + 1) * row];
  const rows = ghia.map(([y, published]) => {
    const [row, share] = [Math.floor(y * n - 0.5), (y * n - 0.5) % 1];
    return { y, published, found: (1 - share) * onCentreLine(row) + share * onCentreLine(row + 1) };
  });
  console.table(rows);
  for (const { found, published } of rows) expect(Math.abs(found - published)).toBeLessThan(0.01);
});

test('1,000 steps with a moving obstacle allocate nothing, and the mean pressure stays 0', async () => {
  const { calls, samples } = await gpu.run(async (lib, device) => {
    const { costlyCalls, readFloats, Simulation } = lib.flow;
    const obstacle = { centre: [0.7, 0.5] as const, radius: 0.15 };
    const simulation = await Simulation.create(device, { kind: 'cavity', cells: [16, 16], viscosity: 0.01, obstacle });
    simulation.step();
    const [calls, samples] = [new Set<string>(), []] as [Set<string>, Record<string, number>[]];
    for (let step = 1; step <= 1000; step++) {
      simulation.target = [0.5 + 0.2 * Math.cos(step / 10), 0.5 + 0.2 * Math.sin(step / 10)];
      for (const name of Object.keys(costlyCalls(() => simulation.step()))) calls.add(name);
      if (step % 50 !== 0) continue;
      const pressure = await readFloats(device, simulation.projection.pressure);
      const [sum, size] = [pressure, pressure.map(Math.abs)].map((values) => values.reduce((total, p) => total + p));
      const { before, after } = await simulation.projection.readDivergence();
      samples.push({ mean: Math.abs(sum) / size, left: after / before });
    }
    simulation.destroy();
    return { calls: [...calls].sort(), samples };
  });
  const [mean, left] = ['mean', 'left'].map((key) => Math.max(...samples.map((sample) => sample[key])));
  console.table({ 'largest |mean p| / mean |p|': mean, 'largest share of the divergence left': left });
  // These three are the simulation's own.
  expect(calls).toEqual(['createCommandEncoder', 'submit', 'writeBuffer']);
  expect(mean).toBeLessThan(1e-6);
  expect(left).toBeLessThan(1e-2);
});

test('a cycle at 128³ takes at most 80 dispatches', async () => {
  const source = await bundle(`export * from './bench/flow-page.ts';`);
  const { uniform } = await gpu.run(
    async (lib, _, source) => (await lib.flow.load<typeof Bench>(source)).dispatchesInCycle(128),
    source,
  );
  expect(uniform).toBeGreaterThan(0);
  expect(uniform).toBeLessThanOrEqual(80);
});
