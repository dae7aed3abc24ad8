/** Solves on the test's device, and measures what the tests ask of a solve. */
import type { SaddleProblem, SaddleSolution } from '../../src/saddle/index.ts';
import type { Gpu } from '../support/gpu.ts';

export interface Solved extends SaddleSolution {
  /** The residual after each iteration. */
  history: number[];
}

/** The cycles over which a convergence factor is averaged: the last before the residual reaches 1e-10. */
const LAST_CYCLES = 4;

export function solving(gpu: Gpu) {
  const solve = (problem: SaddleProblem): Promise<Solved> =>
    gpu.run(async (lib, device, problem) => {
      const solver = await lib.saddle.createSolver(device, problem);
      const history: number[] = [];
      try {
        const report = await solver.solve({ onProgress: ({ relativeResidual }) => history.push(relativeResidual) });
        return { report, fields: await solver.read(), history };
      } finally {
        solver.destroy();
      }
    }, problem);

  /** Of the bare cycle, with no Krylov method. */
  async function factorOf(problem: SaddleProblem): Promise<number> {
    const solver = { ...problem.solver, krylov: 'none', tolerance: 1e-10, maxIterations: 20 } as const;
    const last = [1, ...(await solve({ ...problem, solver })).history].slice(-LAST_CYCLES - 1);
    return (last.at(-1)! / last[0]) ** (1 / (last.length - 1));
  }

  return { solve, factorOf };
}

/** Of the mean error, from two solves of which the second has half the spacing or half the step. */
export function ordersOf({ report: coarse }: Solved, { report: fine }: Solved): { vector: number; pressure: number } {
  if (!coarse.converged || !fine.converged)
    throw new Error(`The solves stopped on ${coarse.reason} and ${fine.reason}.`);
  return {
    vector: Math.log2(coarse.error!.l1 / fine.error!.l1),
    pressure: Math.log2(coarse.errors!.p!.l1 / fine.errors!.p!.l1),
  };
}
