/** A real GPU gets other run lengths than a software adapter. Each method must give the same answer with both. */
import { expect, test } from 'vitest';
import { medium } from '../../src/study/media.ts';
import { bubble, flows, transport } from '../refinement/cases.ts';
import { cavity } from '../saddle/problems.ts';
import { randomFlow } from '../support/flow-cases.ts';
import { useGpu } from '../support/gpu.ts';
import { relativeDifference } from '../support/solving.ts';

const gpu = useGpu();

test.for(
  Object.entries({
    'a porous medium': medium('porous', 40, 1),
    'a refined interface': bubble(2, 48, 2),
    convection: transport(100, 10, flows.vortex),
    'Stokes flow': cavity([100, 100]),
    'a projection': randomFlow('staggered', [150, 130], ['inflow', 'outflow', 'wall', 'wall'], ['solid', 'density']),
  }),
)('%s', async ([, problem]) => {
  const [asSoftware, asHardware] = await gpu.run(async (lib, device, problem) => {
    async function solve(): Promise<ArrayLike<number>> {
      if ('sides' in problem) return (await lib.flow.project(device, problem, { storage: 'buffer' })).pressure;
      const solver = await ('equation' in problem
        ? lib.saddle.createSolver(device, problem)
        : lib.createSolver(device, problem));
      const { adapter } = await solver.solve({ tolerance: 1e-10 });
      const result = await solver.read();
      solver.destroy();
      if (adapter !== device.adapterInfo.description) throw new Error(`The solver ran as ${adapter}.`);
      return 'u' in result ? result.u : result;
    }
    const results = [];
    try {
      for (const isFallbackAdapter of [true, false]) {
        const value = { description: `fallback: ${isFallbackAdapter}`, isFallbackAdapter };
        Object.defineProperty(device, 'adapterInfo', { value, configurable: true });
        results.push(await solve());
      }
    } finally {
      Reflect.deleteProperty(device, 'adapterInfo');
    }
    return results;
  }, problem);
  expect(relativeDifference(asHardware, asSoftware)).toBeLessThan('sides' in problem ? 1e-4 : 1e-7);
});
