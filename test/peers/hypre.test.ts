import { beforeAll, describe, expect, it } from 'vitest';
import { buildHypre, type HypreSolver, hypreSolvers, runHypre } from '../../bench/hypre.ts';
import type { Problem } from '../../src/problem/types.ts';
import { medium, mediumNames } from '../../src/study/media.ts';

let executable: string;

beforeAll(async () => {
  const built = await buildHypre();
  if (!built) throw new Error('hypre or Open MPI is missing. Install libhypre-dev and openmpi-bin.');
  executable = built;
});

describe.each(hypreSolvers)("hypre's %s", (solver) => {
  it.each(mediumNames)('solves the %s medium, by the reference residual', async (name) => {
    const result = await runHypre(executable, name, medium(name, 32, 1), solver);
    expect(result.solver).toBe(solver);
    expect(result.trueResidual).toBeLessThan(1.01e-8);
    expect(result.iterations).toBeLessThan(100);
  });

  // BoomerAMG numbers the cells in a different order for each of these two media.
  it.each(['porous', 'flat'] as const)('solves an uneven box with the settings for %s', async (name) => {
    const problem: Problem = {
      grid: { cells: [13, 7, 10] },
      beta: (x, y, z) => 1 + x + 2 * y + 3 * z,
      source: (x, y, z) => x - y * z,
    };
    const { trueResidual } = await runHypre(executable, name, problem, solver);
    expect(trueResidual).toBeLessThan(1.01e-8);
  });
});

it('BoomerAMG solves a box whose open cells all lie in the upper half', async () => {
  const problem: Problem = { grid: { cells: [9, 11, 14] }, solid: (x, _y, z) => Number(z < 0.6 + 0.2 * x), source: 1 };
  const { trueResidual } = await runHypre(executable, 'porous', problem, 'BoomerAMG');
  expect(trueResidual).toBeLessThan(1.01e-8);
});

it('runs PFMG unless a solver is named', async () => {
  const { solver } = await runHypre(executable, 'uniform', medium('uniform', 8, 1));
  expect(solver).toBe('PFMG');
});

it('refuses an unknown solver', async () => {
  const running = runHypre(executable, 'uniform', medium('uniform', 8, 1), 'SMG' as HypreSolver);
  await expect(running).rejects.toThrow('Use PFMG or BoomerAMG');
});
