/** What an application that records into its own encoder relies on. */
import { expect, test } from 'vitest';
import { discretise, forEachLink } from '../../bench/reference/stencil.ts';
import type { Problem } from '../../src/index.ts';
import { medium, mediumNames } from '../../src/study/media.ts';
import { largestDifference, randomFlow } from '../support/flow-cases.ts';
import { useGpu } from '../support/gpu.ts';

const gpu = useGpu();
const flow = randomFlow('staggered', [16, 12], ['inflow', 'outflow', 'wall', 'wall'], ['solid']);

test('warm calls submit nothing, read nothing back and allocate nothing', async () => {
  const [cold, warm] = await gpu.run(async (lib, device) => {
    const { createProjection, costlyCalls, hold, submit } = lib.flow;
    const cells = [16, 12];
    const [source, solution, solid] = [0, 1, 2].map((index) => lib.flow.createFloats(device, `${index}`, 16 * 12));
    const [ping, pong, air] = [0, 1, 2].map(() => hold(device, 'rgba16float', cells, []).resource);
    const solver = await lib.createSolver(device, { grid: { cells } });
    const projection = await createProjection(device, { grid: { cells }, layout: 'collocated' });
    const frame = (encoder: GPUCommandEncoder) => {
      solver.encodeUpdate(encoder, { solid });
      solver.encode(encoder, { source, solution });
      projection.encodeUpdate(encoder, { solid, air });
      for (const velocity of [ping, pong]) projection.encode(encoder, { velocity });
    };
    const calls: Record<string, number>[] = [];
    for (let count = 0; count < 2; count++) submit(device, (encoder) => calls.push(costlyCalls(() => frame(encoder))));
    return calls;
  });
  expect(cold.createBindGroup).toBeGreaterThan(0);
  expect(Object.keys(cold)).not.toContain('submit');
  expect(warm).toEqual({});
});

test('solves and updates in one encoder give the same bits as in one encoder each', async () => {
  const [together, apart] = await gpu.run(async (lib, device, flow) => {
    const { hold, readFloats, submit } = lib.flow;
    const field = (values: ArrayLike<number>) => hold(device, 'buffer', flow.cells, [values]).resource as GPUBuffer;
    const results = [];
    for (const shared of [true, false]) {
      const solver = await lib.createSolver(device, { grid: { cells: flow.cells } });
      const [first, second, third] = [0, 1, 2].map(() => field(new Float32Array(16 * 12)));
      const [source, other] = flow.velocity.map(field);
      const steps: ((encoder: GPUCommandEncoder) => void)[] = [
        (encoder) => solver.encode(encoder, { source, solution: first, cycles: 1 }),
        (encoder) => solver.encode(encoder, { source: other, solution: second, cycles: 3 }),
        (encoder) => solver.encode(encoder, { source, solution: first, cycles: 1 }),
        (encoder) => solver.encodeUpdate(encoder, { solid: field(flow.solid!) }),
        (encoder) => solver.encode(encoder, { source, solution: third, cycles: 3 }),
      ];
      if (shared) submit(device, (encoder) => steps.forEach((step) => step(encoder)));
      else steps.forEach((step) => submit(device, step));
      results.push(await Promise.all([first, second, third].map((buffer) => readFloats(device, buffer))));
    }
    return results;
  }, flow);
  expect(together).toEqual(apart);
  expect(largestDifference(together[0], together[2])).toBeGreaterThan(1e-4);
});

/** e·Ae for the error e, with σ = 0. */
function energyOfError(problem: Problem, exact: Float64Array, u: Float32Array): number {
  const stencil = discretise(problem);
  const error = (cell: number) => exact[cell] - u[cell];
  let energy = 0;
  for (const { cell, axis, conductance } of stencil.walls)
    energy += (conductance * error(cell) ** 2) / stencil.spacing[axis];
  forEachLink(
    stencil,
    (low, high, axis, beta) => (energy += beta * ((error(low) - error(high)) / stencil.spacing[axis]) ** 2),
  );
  return energy;
}

test.each(mediumNames)(
  'on the %s medium, more cycles never make the error grow, with either hierarchy',
  async (name) => {
    // On fewer than 32 cells the baffles touch, and it is another medium.
    const given = medium(name, name === 'baffles' ? 32 : 16, 1);
    const problem = { ...given, source: Float32Array.from(given.source as Float64Array) };
    const { exact, histories } = await gpu.run(async (lib, device, problem) => {
      const { hold, readFloats, submit } = lib.flow;
      const field = (values: unknown) =>
        hold(device, 'buffer', [...problem.grid.cells], [values as number[]]).resource as GPUBuffer;
      const zero = problem.source.map(() => 0);
      const [source, solution, solid] = [problem.source, zero, problem.solid ?? zero].map(field);
      const solver = await lib.createSolver(device, problem);
      await solver.solve({ tolerance: 1e-10 });
      const [exact, histories] = [await solver.read(), [[zero], [zero]]];
      for (const history of histories) {
        for (const cycles of [1, 2, 3, 5, 12]) {
          submit(device, (encoder) => {
            encoder.clearBuffer(solution);
            solver.encode(encoder, { source, solution, cycles });
          });
          history.push(await readFloats(device, solution));
        }
        submit(device, (encoder) => solver.encodeUpdate(encoder, { solid }));
      }
      solver.destroy();
      return { exact, histories };
    }, problem);
    for (const history of histories) {
      const energies = history.map((u) => energyOfError(problem, exact, u));
      // Below this the error is the rounding of float32.
      const rounding = 100 * energyOfError(problem, exact, Float32Array.from(exact));
      energies.slice(1).forEach((energy, last) => expect(energy).toBeLessThan(Math.max(energies[last], rounding)));
    }
  },
);

test('the residual and the divergence are read while frames go on', async () => {
  const { residuals, truths, divergences } = await gpu.run(async (lib, device, flow) => {
    const { createProjection, hold, readFloats, submit } = lib.flow;
    const problem = { grid: { cells: [32, 24] }, source: 1 };
    const solver = await lib.createSolver(device, problem);
    const projection = await createProjection(device, lib.flow.settingsOf(flow));
    const field = (extent: number[], values: ArrayLike<number>) =>
      hold(device, 'buffer', extent, [values]).resource as GPUBuffer;
    const [source, solution] = [1, 0].map((value) => field([32, 24], new Float32Array(32 * 24).fill(value)));
    const velocity = [field([17, 12], flow.velocity[0]), field([16, 13], flow.velocity[1])];
    const readings = [0, 1].map(() => {
      submit(device, (encoder) => {
        solver.encode(encoder, { source, solution, cycles: 1 });
        projection.encode(encoder, { velocity, cycles: 1 });
      });
      return { residual: solver.readResidual(), u: readFloats(device, solution), left: projection.readDivergence() };
    });
    return {
      residuals: await Promise.all(readings.map(({ residual }) => residual)),
      truths: await Promise.all(readings.map(async ({ u }) => lib.trueResidual(problem, Float64Array.from(await u)))),
      divergences: await Promise.all(readings.map(({ left }) => left)),
    };
  }, flow);
  expect(residuals[1] / truths[1]).toBeCloseTo(1, 1);
  expect(residuals[0]).toBeLessThan(1.05 * truths[0]);
  expect(truths[1]).toBeLessThan(truths[0] / 5);
  expect(divergences[1].before).toBe(divergences[0].after);
});
