import type { InterfaceValues, Patch, Problem } from '../../src/index.ts';
import type { Gpu } from '../support/gpu.ts';
import type { Solved } from '../support/solving.ts';

export interface Refined extends Solved {
  patches: Patch[];
  surface: InterfaceValues | undefined;
}

export function solveRefined(gpu: Gpu, problem: Problem): Promise<Refined> {
  return gpu.run(async (lib, device, problem) => {
    const solver = await lib.createSolver(device, problem);
    try {
      return {
        report: await solver.solve(),
        values: await solver.read(),
        fluxes: await solver.readFluxes(),
        patches: await solver.readPatches(),
        surface: problem.body || problem.interface ? await solver.readInterface() : undefined,
      };
    } finally {
      solver.destroy();
    }
  }, problem);
}

/** What leaves through the sides and into a body. */
export function totalOutflow({ report }: Pick<Solved, 'report'>): number {
  return Object.values(report.fluxes).reduce((sum, flux) => sum + flux, 0);
}
