/** The results in words and tables. */
import type { Progress, Report, StopReason } from '../solve/types.ts';
import { counted } from '../problem/wording.ts';
import type { SaddleReport } from '../saddle/types.ts';
import type { Norms, ConvergenceStudy } from './orders.ts';

const ADVICE: Record<Exclude<StopReason, 'tolerance' | 'rounding'>, string> = {
  'max-iterations': 'Raise solver.maxIterations, or loosen the tolerance.',
  stagnated: 'The arithmetic can get no closer: loosen the tolerance.',
  diverged: 'The iteration diverged: leave solver.krylov and solver.cycle at "auto", and check the coefficients.',
};

export function formatCells(cells: readonly number[]): string {
  return cells.join(' × ');
}

export function formatProgress(cells: readonly number[], { step, iteration, relativeResidual }: Progress): string {
  const place = `${step ? `step ${step}, ` : ''}iteration ${iteration}`;
  return `Solving on ${formatCells(cells)} cells: ${place}, residual ${scientific(relativeResidual, 1)}`;
}

export function warningNote(warning: string): string {
  return `Warning: ${warning}`;
}

export function notConvergedNote({ reason, relativeResidual, errorEstimate }: Report, tolerance: number): string {
  const gap = `the residual is ${scientific(relativeResidual)}, the estimated error ${scientific(errorEstimate)}, and the tolerance ${tolerance.toExponential()}`;
  return `vcycle: not converged: ${gap}. ${reason === 'tolerance' || reason === 'rounding' ? '' : ADVICE[reason]}`;
}

function formatError({ l1, max }: Norms): string {
  return `${scientific(l1)} mean, ${scientific(max)} largest`;
}

export function solveSummary(report: SaddleReport, cells: readonly number[], outputs: readonly string[]): string {
  const { converged, reason, error, setupMs, solveMs, compileMs } = report;
  const onGpu = report.backend === 'webgpu';
  const work = `${counted(report.iterations, 'iteration')} (${counted(report.cycles, 'cycle')})`;
  const fluxes = Object.entries(report.fluxes).map(
    ([side, flux]) => `${side} ${flux < 0 ? '' : ' '}${scientific(flux, 6)}`,
  );
  const table = labelled({
    Grid: [`${formatCells(cells)} cells`],
    Residual: [`${scientific(report.relativeResidual)}${reason === 'rounding' ? ', as low as rounding allows' : ''}`],
    'Solve error': [`about ${scientific(report.errorEstimate, 0)} of the solution's variation`],
    Error: error ? [formatError(error)] : [],
    ...Object.fromEntries(
      Object.entries(report.errors ?? {}).map(([name, norms]) => [`  in ${name}`, [formatError(norms)]]),
    ),
    'Flux out': fluxes,
    Permeability: report.permeability === undefined ? [] : [scientific(report.permeability, 6)],
    Time: [
      `${duration(setupMs)} setup, ${duration(solveMs)} solve, ${duration(compileMs)} compiling ${onGpu ? 'shaders' : 'kernels'}`,
    ],
    [onGpu ? 'GPU memory' : 'Memory']: [size(report.gpuBytes)],
    [onGpu ? 'Adapter' : 'Back end']: [report.adapter],
    Wrote: outputs,
  });
  return `${converged ? `Converged in ${work}` : `Not converged after ${work}: ${reason}`}\n${table}`;
}

export function studySummary({ method, runs, estimatedError }: ConvergenceStudy): string {
  const measure = method === 'exact' ? 'error' : 'difference';
  const header = ['Cells', 'Iterations', `L1 ${measure}`, 'Order', `Max ${measure}`, 'Order'];
  const rows = runs.map((run) => [
    formatCells(run.cells),
    `${run.iterations}${run.converged ? '' : ', not converged'}`,
    ...(['l1', 'max'] as const).flatMap((norm) => [scientific(run[measure]?.[norm]), fixed(run.order?.[norm])]),
  ]);
  const lines = columns([header, ...rows]);
  if (method === 'richardson') lines.push('', 'With no exact solution, each grid is compared with the one before it.');
  if (estimatedError) {
    const { l1, max } = estimatedError;
    lines.push(`Richardson's estimate of the error on the finest grid: L1 ${scientific(l1)}, max ${scientific(max)}`);
  }
  return lines.join('\n');
}

/** A label beside the first of its lines. A label with no lines is left out. */
export function labelled(entries: Record<string, readonly string[]>): string {
  const width = Math.max(...Object.keys(entries).map((label) => label.length)) + 2;
  return Object.entries(entries)
    .flatMap(([label, lines]) => lines.map((line, index) => `  ${(index === 0 ? label : '').padEnd(width)}${line}`))
    .join('\n');
}

/** The first column is set to the left, the others to the right. */
export function columns(rows: readonly string[][]): string[] {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  return rows.map((row) =>
    row.map((cell, column) => (column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column]))).join('  '),
  );
}

function scientific(value = NaN, digits = 2): string {
  return Number.isFinite(value) ? value.toExponential(digits) : '-';
}

function fixed(value = NaN): string {
  return Number.isFinite(value) ? value.toFixed(2) : '-';
}

function duration(milliseconds: number): string {
  return milliseconds < 1000 ? `${Math.round(milliseconds)} ms` : `${(milliseconds / 1000).toFixed(1)} s`;
}

function size(bytes: number): string {
  const power = Math.min(3, Math.max(1, Math.floor(Math.log2(bytes) / 10)));
  return `${(bytes / 1024 ** power).toFixed(1)} ${['KiB', 'MiB', 'GiB'][power - 1]}`;
}
