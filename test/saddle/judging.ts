/** Solves a random problem with its offsets, and judges the report by a direct solve of the problem without them. */
import { sideNames } from '../../src/problem/grid.ts';
import type { SaddleProblem, SaddleSolution } from '../../src/saddle/index.ts';
import { errorsOf } from './comparing.ts';
import { solveDirect } from './direct.ts';
import type { Twins } from './random.ts';

export interface Judged {
  readonly converged: boolean;
  readonly estimate: number;
  readonly error: number;
  /** The largest on any side, over the most that passes a side; 0 for a box that nothing passes. */
  readonly fluxError: number;
}

/** The kernels hold 1/h and the moduli in float32, so a smaller error says nothing of the iteration. */
export const ROUNDING_OF_MATRIX = 1e-6;

/** What the shift of a flow carries out through a side. */
function carried({ plain: { equation, grid }, offset }: Twins, side: number): number {
  const axis = side >> 1;
  const area = grid.max!.reduce((product, length, other) => product * (other === axis ? 1 : length), 1);
  return equation === 'stokes' ? (side % 2 ? 1 : -1) * offset.shift[axis] * area : 0;
}

/** There is one result for each tolerance, and `undefined` states none. */
export async function judge(
  solve: (problem: SaddleProblem) => Promise<SaddleSolution>,
  twins: Twins,
  tolerances: readonly (number | undefined)[],
): Promise<Judged[]> {
  const direct = solveDirect(twins.plain);
  const results = [];
  for (const tolerance of tolerances) {
    const { report, fields } = await solve({ ...twins.shifted, solver: { tolerance } });
    const gaps = sideNames
      .slice(0, 2 * twins.plain.grid.cells.length)
      .map((name, side) => Math.abs(report.fluxes[name]! - carried(twins, side) - direct.fluxes[name]!));
    results.push({
      converged: report.converged,
      estimate: report.errorEstimate,
      error: errorsOf(fields, direct, twins.offset).worst,
      fluxError: direct.grossFlux && Math.max(...gaps) / direct.grossFlux,
    });
  }
  return results;
}
