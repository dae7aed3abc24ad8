/** What a velocity adds to the memory of a solve. Bi-CGSTAB serves both, as its memory does not grow with the iterations. */
import type { Problem } from '../src/index.ts';
import type { Engine } from './engine.ts';
import type { Verdict } from './report.ts';
import { reportOf } from './scaling.ts';

const MOST = 1.6;

const vortex = ['sin(pi*x)*cos(pi*y)', '-cos(pi*x)*sin(pi*y)', 0];
const flows: [name: string, peclet: number, velocity: Problem['velocity']][] = [
  ['a uniform flow', 50, [1, 0.6, 0.3]],
  ['a vortex', 0.5, vortex],
  ['a flow that varies along all axes', 0.5, ['cos(6*y)*sin(6*z)', 'cos(6*z)*sin(6*x)', 'cos(6*x)*sin(6*y)']],
  ['a vortex', 50, vortex],
];

export async function benchConvection(engine: Engine, size: number): Promise<Verdict[]> {
  const verdicts: Verdict[] = [];
  for (const [name, peclet, velocity] of flows) {
    const still: Problem = {
      grid: { cells: [size, size, size] },
      beta: 1 / (size * peclet),
      source: '1 + x',
      solver: { krylov: 'bicgstab' },
    };
    const [without, moving] = [await reportOf(engine, still), await reportOf(engine, { ...still, velocity })];
    const ratio = moving.gpuBytes / without.gpuBytes;
    verdicts.push({
      what: `Memory with ${name} at a cell Péclet number of ${peclet}, over that without`,
      measured: ratio.toFixed(2),
      target: `≤ ${MOST}`,
      met: moving.converged && ratio <= MOST,
    });
  }
  return verdicts;
}
