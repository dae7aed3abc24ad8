import { expect, test } from 'vitest';
import { biconjugateGradientsStabilised } from '../../src/krylov/bicgstab.ts';
import { conjugateGradients } from '../../src/krylov/cg.ts';
import { flexibleGmres } from '../../src/krylov/fgmres.ts';
import { HostSpace, type HostScalar } from '../../src/krylov/host-space.ts';
import { iterate } from '../../src/krylov/iterate.ts';
import { richardson } from '../../src/krylov/richardson.ts';
import type { LinearSystem } from '../../src/krylov/system.ts';
import { seededRandom, uniform } from '../../src/study/random.ts';

const SIZE = 8;
const dot = (x: Float64Array, y: Float64Array): number => x.reduce((sum, value, index) => sum + value * y[index], 0);

/** Tridiagonal, with 2.5 on the diagonal and −1 ∓ skew beside it. The preconditioner multiplies by `gain`. */
async function solve(method: typeof richardson, seed: number, { skew = 0, gain = 0.4, tolerance = 1e-10 }) {
  const random = seededRandom(seed);
  const space = new HostSpace(SIZE, dot);
  const times = (v: Float64Array) =>
    v.map((own, i) => 2.5 * own - (1 + skew) * (v[i - 1] ?? 0) - (1 - skew) * (v[i + 1] ?? 0));
  const expected = space.vector().map(() => uniform(random, -1, 1));
  const [x, f, back, norm] = [space.vector(), times(expected), space.scalar(), space.scalar()];
  const r = f.slice();
  const system: LinearSystem<Float64Array, HostScalar> = {
    space,
    apply(v, y, dots) {
      space.defer(() => y.set(times(v)));
      if (dots) space.dot(v, y, dots.withY);
      if (dots) space.dot(v, dots.other, dots.withOther);
    },
    precondition: (v, z) => space.blend(z, space.zero, { value: gain }, v),
    advance(alpha, p, residual) {
      space.blend(x, space.one, alpha, p);
      if (!residual) return;
      space.quotient(back, space.minusOne, alpha, space.one);
      space.blend(residual.r, space.one, back, residual.q);
      space.dot(residual.r, residual.r, residual.squaredNorm);
    },
    residual(target, squaredNorm) {
      space.defer(() => target.set(times(x).map((value, i) => f[i] - value)));
      space.dot(target, target, squaredNorm);
    },
  };
  const recompute = async () => (system.residual(r, norm), Math.sqrt((await space.read([norm]))[0]));
  const goal = { rightSideNorm: Math.sqrt(dot(f, f)), tolerance, maxIterations: 200, initialResidual: 1, recompute };
  const outcome = await iterate(method(system, r), { ...goal, exactRecurrence: true });
  return { ...outcome, error: Math.max(...x.map((value, i) => Math.abs(value - expected[i]))) };
}

test.for([
  ['CG', conjugateGradients, 0],
  ['Bi-CGSTAB', biconjugateGradientsStabilised, 0.4],
  ['FGMRES', flexibleGmres, 0.4],
] as const)('%s ends within as many steps as there are unknowns', async ([, method, skew]) => {
  for (let seed = 0; seed < 20; seed++) {
    const { reason, iterations, error } = await solve(method, seed, { skew });
    expect(reason).toBe('tolerance');
    expect(iterations).toBeLessThanOrEqual(SIZE);
    expect(error).toBeLessThan(1e-8);
  }
});

test('the bare iteration converges at the rate of its spectral radius', async () => {
  const { iterations } = await solve(richardson, 1, {});
  expect(iterations / (Math.log(1e-10) / Math.log(0.8 * Math.cos(Math.PI / (SIZE + 1))))).toBeCloseTo(1, 1);
});

test('divergence and an impossible tolerance stop early, with their reasons', async () => {
  expect(await solve(richardson, 1, { gain: 1 })).toMatchObject({ reason: 'diverged', iterations: 10 });
  const { reason, iterations } = await solve(conjugateGradients, 1, { tolerance: 1e-30 });
  expect(reason).toBe('stagnated');
  expect(iterations).toBeLessThan(30);
});
