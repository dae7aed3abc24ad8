/** Orders of accuracy from solves on successive grids. */
import type { Report } from '../solve/types.ts';

/** The mean and the largest absolute value. NaN stands for a figure that does not exist. */
export interface Norms {
  l1: number;
  max: number;
}

export interface Run {
  cells: number[];
  report: Report;
  /** From the solution on the grid before. */
  difference?: Norms;
}

export interface ConvergenceStudy {
  method: 'exact' | 'richardson';
  runs: (Pick<Report, 'converged' | 'iterations' | 'relativeResidual' | 'error'> & {
    cells: number[];
    difference?: Norms;
    order?: Norms;
  })[];
  /** Richardson's estimate for the finest grid. */
  estimatedError?: Norms;
}

export function summariseStudy(method: ConvergenceStudy['method'], runs: readonly Run[]): ConvergenceStudy {
  const measures = runs.map(({ report, difference }) => (report.converged ? (report.error ?? difference) : undefined));
  const rows = runs.map(({ cells, report, difference }, index) => {
    const { converged, iterations, relativeResidual, error } = report;
    const [coarse, fine] = [measures[index - 1], measures[index]];
    const order = coarse && fine && combine(coarse, fine, orderAt(cells[0] / runs[index - 1].cells[0]));
    return { cells, converged, iterations, relativeResidual, error, difference, order };
  });
  const [previous, last] = [runs.at(-2)?.difference, runs.at(-1)?.difference];
  return { method, runs: rows, estimatedError: previous && last && combine(previous, last, remainingError) };
}

function combine(coarse: Norms, fine: Norms, formula: (coarse: number, fine: number) => number): Norms {
  return { l1: formula(coarse.l1, fine.l1), max: formula(coarse.max, fine.max) };
}

/** p = log(coarse / fine) / log r */
function orderAt(ratio: number): (coarse: number, fine: number) => number {
  return (coarse, fine) => Math.log(coarse / fine) / Math.log(ratio);
}

/** The sum of all later differences, d / (rᵖ − 1), where rᵖ is the ratio of the last two. */
function remainingError(previous: number, last: number): number {
  return previous > last ? last / (previous / last - 1) : NaN;
}
