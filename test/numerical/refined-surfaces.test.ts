/** Refined boxes beside or across a body or an interface, and new coefficients for an interface. */
import { describe, expect, test } from 'vitest';
import type { Problem } from '../../src/index.ts';
import { aroundBody, conditions, expectSecondOrderOn, twoMaterials } from '../interface/waves.ts';
import { solveRefined, totalOutflow } from '../refinement/solving.ts';
import { useGpu } from '../support/gpu.ts';
import { relativeDifference, solveOn } from '../support/solving.ts';

const gpu = useGpu();
const STILL = { velocity: ['0', '0', '0'] };
const body = (n: number, dimension = 2): Problem => ({
  ...aroundBody(dimension, n, STILL, conditions.Robin),
  velocity: undefined,
});
const drop = (n: number, betas = [10, 1]): Problem => ({ ...twoMaterials(2, n, STILL, betas), velocity: undefined });
const square = (low: number, high: number, ratio: 2 | 3 = 2) => ({ min: [low, low], max: [high, high], ratio });

const layouts: Record<string, { refine: Problem['refine']; level: number }> = {
  'a box clear of it': { refine: [square(0.75, 1, 3)], level: 0 },
  'a box across it': { refine: [square(0, 0.75, 3)], level: 1 },
  'nested boxes, the inner one clear of it': { refine: [square(0, 1), square(0.75, 0.875)], level: 1 },
  'a level round it, and finer boxes': {
    refine: [{ interface: true, levels: 1 }, square(0.75, 1), square(0.75, 1)],
    level: 1,
  },
};

describe.each([
  ['a body', body],
  ['an interface', drop],
])('%s', (_, problemOf) => {
  test.for(Object.entries(layouts))('is second order with %s', ([, { refine }]) =>
    expectSecondOrderOn(gpu, [32, 64], (n) => ({ ...problemOf(n), refine })),
  );

  test.for(Object.entries(layouts))('lies on one level with %s, and conserves', async ([, { refine, level }]) => {
    const given = problemOf(32);
    const problem: Problem = {
      grid: given.grid,
      source: 1,
      ...(given.body ? { body: { levelSet: given.body.levelSet, dirichlet: 1 } } : {}),
      ...(given.interface ? { interface: { levelSet: given.interface.levelSet, inside: { beta: 100 } } } : {}),
    };
    const refined = await solveRefined(gpu, { ...problem, refine });
    const ratio = level && ((refine![0] as { ratio?: number }).ratio ?? 2);
    const uniform = await solveRefined(gpu, { ...problem, grid: problemOf(32 * (ratio || 1)).grid });
    expect(relativeDifference(refined.surface!.areas, uniform.surface!.areas)).toBeLessThan(1e-9);
    expect(totalOutflow(refined) / totalOutflow(uniform)).toBeCloseTo(1, 6);
  });
});

test('a box across a ball is second order', () =>
  expectSecondOrderOn(gpu, [12, 24], (n) => ({ ...body(n, 3), refine: [{ min: [0, 0, 0], max: [0.5, 0.5, 0.5] }] })));

describe('update with an interface', () => {
  /** It starts from other materials, so that an update without effect would show. */
  function solveUpdated(problem: Problem) {
    return gpu.run(async (lib, device, problem) => {
      const { inside, outside } = problem.interface!;
      const wrong = { inside: { ...inside, beta: 3, sigma: 7 }, outside: { ...outside, beta: undefined } };
      const solver = await lib.createSolver(device, {
        ...problem,
        beta: 5,
        interface: { ...problem.interface!, ...wrong },
      });
      try {
        await solver.solve();
        await solver.update({ inside: { beta: inside!.beta, sigma: 0 } });
        await solver.update({ beta: outside!.beta });
        return { report: await solver.solve(), values: await solver.read() };
      } finally {
        solver.destroy();
      }
    }, problem);
  }

  test.for(['coupled', 'iim'] as const)('gives the answer of a new solver, to second order: %s', async (method) => {
    const [coarse, fine] = [32, 64].map((n): Problem => ({ ...drop(n), solver: { method } }));
    const [first, second] = [await solveUpdated(coarse), await solveUpdated(fine)];
    expect(second.report.converged).toBe(true);
    expect(Math.log2(first.report.error!.l1 / second.report.error!.l1)).toBeGreaterThan(1.8);
    expect(second.values).toEqual((await solveOn(gpu, fine)).values);
  });

  test('refuses a β that neither side would take, and keeps its own', async () => {
    const outcome = await gpu.run(async (lib, device, problem) => {
      const solver = await lib.createSolver(device, problem);
      try {
        const messages = [];
        for (const change of [{ beta: 2 }, { inside: { beta: -1 } }]) {
          messages.push(await solver.update(change).catch((error: Error) => error.message));
        }
        return { messages, error: (await solver.solve()).error!.l1 };
      } finally {
        solver.destroy();
      }
    }, drop(32));
    expect(outcome.messages).toEqual([
      expect.stringMatching(/^beta: .*inside\.beta/),
      expect.stringMatching(/^inside\.beta: /),
    ]);
    expect(outcome.error).toBe((await solveOn(gpu, drop(32))).report.error!.l1);
  });
});
