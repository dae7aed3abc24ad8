import { beforeAll, expect, it } from 'vitest';
import { buildHypre, runHypre } from '../../bench/hypre.ts';
import { medium, mediumNames } from '../../src/study/media.ts';

let executable: string;

beforeAll(async () => {
  const built = await buildHypre();
  if (!built) throw new Error('hypre or Open MPI is missing. Install libhypre-dev and openmpi-bin.');
  executable = built;
});

it.each(mediumNames)('hypre solves the %s medium, by the reference residual', async (name) => {
  const { iterations, trueResidual } = await runHypre(executable, name, medium(name, 32, 1));
  expect(trueResidual).toBeLessThan(1.01e-8);
  expect(iterations).toBeLessThan(100);
});
