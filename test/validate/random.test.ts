import { afterAll, expect, test } from 'vitest';
import { useGpu } from '../support/gpu.ts';
import { checkRandomProblem } from '../support/random-problems.ts';

const gpu = useGpu();
const outcomes = { converged: 0, 'at the floor': 0, stopped: 0 };

test.for(Array.from({ length: 500 }, (_, seed) => seed))(
  'random problem %i agrees with a direct solve',
  async (seed) => {
    outcomes[await checkRandomProblem(gpu, seed)]++;
  },
);

afterAll(() => {
  console.log('Random problems:', outcomes);
  expect(outcomes.stopped).toBeLessThanOrEqual(15);
});
