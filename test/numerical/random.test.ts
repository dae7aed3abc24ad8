/** The first few of the random problems. test/validate/random.test.ts runs them all, or any one. */
import { expect, test } from 'vitest';
import { judge, lineOf } from '../random/judge.ts';
import { useGpu } from '../support/gpu.ts';

const gpu = useGpu();

test.for(Array.from({ length: 25 }, (_, seed) => seed))(
  'random problem %i converges to the reference',
  async (seed) => {
    const verdict = await judge(gpu, seed);
    expect(verdict, lineOf(verdict)).toMatchObject({ converged: true, isEstimated: true, faults: [] });
  },
);
