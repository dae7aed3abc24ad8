/** The first few of the random problems. test/validate/random.test.ts runs them all, or any one. */
import { expect, test } from 'vitest';
import { judge, lineOf } from '../random/judge.ts';
import { useGpu } from '../support/gpu.ts';

const gpu = useGpu();

/** In these the rounding of a fast flow's divergence would outweigh a weak σ, or the diffusion out of an eddy. */
const FAST_FLOWS = [326, 1860];

test.for([...Array(25).keys(), ...FAST_FLOWS])('random problem %i converges to the reference', async (seed) => {
  const verdict = await judge(gpu, seed);
  expect(verdict, lineOf(verdict)).toMatchObject({ converged: true, isEstimated: true, faults: [] });
});
