import { type CommandContext, type Outcome, withBrowser } from './command.ts';
import { exitStatus } from './failure.ts';
import { loadProblem } from './load-problem.ts';
import { checkDestinations, writeTogether } from './output-files.ts';
import { checkFormats, encodeOutput } from './output-formats.ts';
import { checkInterfaceOut, encodeSurface } from './output-surface.ts';
import { formatCells, formatProgress, notConvergedNote, solveSummary, warningNote } from './text.ts';

export interface SolveFlags {
  cells?: number[];
  tolerance?: number;
  out?: string[];
  interfaceOut?: string;
  fluxes?: boolean;
}

export async function solve(path: string, flags: SolveFlags, context: CommandContext): Promise<Outcome> {
  const { terminal, signal } = context;
  const { out: fieldPaths = [], interfaceOut, fluxes: withFluxes = false } = flags;
  const { problem, checked, inputs } = await loadProblem(path, flags);
  const { cells } = problem.grid;
  const levelSet = (problem.body ?? problem.interface)?.levelSet;
  checkFormats(fieldPaths, cells, withFluxes);
  if (interfaceOut !== undefined) checkInterfaceOut(interfaceOut, levelSet !== undefined);
  const out = interfaceOut === undefined ? fieldPaths : [...fieldPaths, interfaceOut];
  const destinations = checkDestinations(out, inputs);

  const { report, values, fluxes, surface } = await withBrowser(context, (session) => {
    terminal.stage(`Solving on ${formatCells(cells)} cells`);
    return session.call(
      'solve',
      [problem, { values: out.length > 0, fluxes: withFluxes, surface: interfaceOut !== undefined }],
      {
        signal,
        onEvent: (progress) => terminal.progress(formatProgress(cells, progress)),
      },
    );
  });

  if (values) {
    terminal.stage(`Writing ${out.join(', ')}`);
    const encode = (name: string): Uint8Array[] =>
      surface && name === interfaceOut
        ? encodeSurface(surface)
        : encodeOutput(name, { grid: problem.grid, values, fluxes, levelSet });
    await writeTogether(destinations, encode, signal);
  }

  const outputs = values ? out : [];
  const notes = report.warnings.map(warningNote);
  if (!report.converged) notes.push(notConvergedNote(report, checked.solver.tolerance));
  if (!report.converged && out.length > 0) notes.push(`Nothing was written to ${out.join(', ')}.`);
  return {
    status: report.converged ? exitStatus.success : exitStatus.notConverged,
    json: { ...report, cells, outputs },
    text: solveSummary(report, cells, outputs),
    notes,
  };
}
