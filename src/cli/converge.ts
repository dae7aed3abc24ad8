import { demandOf } from '../backend/demand.ts';
import type { BackendChoice } from '../backend/types.ts';
import { invalidInput, VcycleError } from '../errors.ts';
import { checkAnyProblem } from '../io/problem-file.ts';
import { fieldsIn } from '../problem/check-field.ts';
import { checkProblem } from '../problem/check.ts';
import type { CheckedProblem } from '../problem/checked.ts';
import type { CheckedSaddle } from '../problem/saddle/checked.ts';
import type { CommandContext, Outcome } from './command.ts';
import { withEngine } from './engines.ts';
import { exitStatus } from './failure.ts';
import { loadProblem } from './load-problem.ts';
import { type Run, summariseStudy } from './orders.ts';
import { componentsOf } from './output-formats.ts';
import { largestDifference, type GridValues } from './richardson.ts';
import { insideCells } from './sides.ts';
import { formatCells, formatProgress, notConvergedNote, studySummary, warningNote } from './text.ts';

export interface ConvergeFlags extends BackendChoice {
  sizes: number[];
  tolerance?: number;
}

export async function converge(path: string, flags: ConvergeFlags, context: CommandContext): Promise<Outcome> {
  const { terminal, signal } = context;
  const { problem, checked } = await loadProblem(path, flags);
  const method = hasExact(checked) ? 'exact' : 'richardson';
  refuseArrays(checked);
  checkSizes(flags.sizes, method);

  const problems = flags.sizes.map((size) => {
    const proportional = problem.grid.cells.map((count) => (count * size) / problem.grid.cells[0]);
    return {
      ...problem,
      grid: { ...problem.grid, cells: proportional.map((count) => Math.max(1, Math.round(count))) },
    };
  });
  const warnings = new Set<string>();
  // The finest grid chooses the back end for all.
  const runs = await withEngine(flags, demandOf(checkAnyProblem(problems.at(-1)!)), context, async (engine) => {
    const runs: Run[] = [];
    let coarser: GridValues[] | undefined;
    for (const resized of problems) {
      const { cells } = resized.grid;
      const first = runs[0]?.cells ?? cells;
      if (cells.some((count, axis) => count * first[0] !== first[axis] * cells[0])) {
        warnings.add(
          `${formatCells(cells)} is rounded, and has other proportions than the first grid, which can shift the orders.`,
        );
      }
      terminal.stage(`Solving on ${formatCells(cells)} cells`);
      const { report, values, fields } = await engine.call('solve', [resized, { values: method === 'richardson' }], {
        signal,
        onEvent: (progress) => terminal.progress(formatProgress(cells, progress)),
      });
      for (const warning of report.warnings) warnings.add(warning);
      const inside = values && insideCells(checkProblem(resized));
      const finer = (fields ? componentsOf(fields) : values && [values])?.map((part) => ({
        cells,
        values: part,
        inside,
      }));
      runs.push({ cells, report, difference: coarser && finer && largestDifference(coarser, finer) });
      if (!report.converged) break;
      coarser = finer;
    }
    return runs;
  });

  const study = summariseStudy(method, runs);
  const { report } = runs.at(-1)!;
  const notes = [...warnings].map(warningNote);
  if (!report.converged) notes.push(notConvergedNote(report, checked.solver.tolerance));
  const { converged, reason, adapter, backend } = report;
  return {
    status: converged ? exitStatus.success : exitStatus.notConverged,
    json: { converged, reason, adapter, backend, warnings: [...warnings], ...study },
    text: studySummary(study),
    notes,
  };
}

function hasExact(problem: CheckedProblem | CheckedSaddle): boolean {
  if ('force' in problem) return Object.keys(problem.exact).length > 0;
  return Boolean(problem.exact || problem.interface?.sides.some((side) => side.exact));
}

function refuseArrays(problem: CheckedProblem | CheckedSaddle): void {
  const array = fieldsIn(problem).find(({ kind }) => kind === 'array');
  if (!array) return;
  const message = 'is an array, which fits one grid only, and converge needs it on several. Give it as an expression.';
  throw new VcycleError('unsupported', message, { field: array.name });
}

function checkSizes(sizes: readonly number[], method: 'exact' | 'richardson'): void {
  if (sizes.length < 2 || sizes.some((size, index) => index > 0 && size <= sizes[index - 1])) {
    throw invalidInput('--sizes', 'expected two or more sizes, each larger than the last, such as 32,64,128.');
  }
  const constantRatio = sizes.every((size, index) => index < 2 || size * sizes[index - 2] === sizes[index - 1] ** 2);
  if (method === 'richardson' && (sizes.length < 3 || !constantRatio)) {
    const need = "Richardson's estimate needs three or more sizes in a constant ratio, such as 32,64,128 or 32,48,72";
    throw invalidInput('--sizes', `${need}. Give such sizes, or add "exact" to the problem.`);
  }
}
