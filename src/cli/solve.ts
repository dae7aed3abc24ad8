import { demandOf } from '../backend/demand.ts';
import type { BackendChoice } from '../backend/types.ts';
import { writeInterfaceCsv } from '../io/csv.ts';
import { unsupported } from '../problem/check-values.ts';
import { namesEquation } from '../problem/saddle/check.ts';
import type { CommandContext, Outcome } from './command.ts';
import { withEngine } from './engines.ts';
import { exitStatus } from './failure.ts';
import { loadProblem } from './load-problem.ts';
import { checkDestinations, writeTogether } from './output-files.ts';
import { checkFormats, checkInterfaceOut, encodeOutput } from './output-formats.ts';
import { checkPatchOutputs, holdsPatches, withPatchFiles } from './output-patches.ts';
import { formatCells, formatProgress, notConvergedNote, solveSummary, warningNote } from './text.ts';

export interface SolveFlags extends BackendChoice {
  cells?: number[];
  tolerance?: number;
  out?: string[];
  interfaceOut?: string;
  fluxes?: boolean;
  writeUnconverged?: boolean;
}

function unconvergedFilesNote(paths: readonly string[], written: boolean): string {
  return written
    ? `The values written to ${paths.join(', ')} have not converged.`
    : `Nothing was written to ${paths.join(', ')}. To write the values as they are, add --write-unconverged.`;
}

export async function solve(path: string, flags: SolveFlags, context: CommandContext): Promise<Outcome> {
  const { terminal, signal } = context;
  const { out: fieldPaths = [], interfaceOut, fluxes: withFluxes = false } = flags;
  const { problem, checked, inputs } = await loadProblem(path, flags);
  const { grid } = problem;
  const { cells } = grid;
  const equation = namesEquation(problem) ? problem.equation : undefined;
  if (withFluxes && equation) {
    throw unsupported('--fluxes', `fluxes at the faces for "${equation}"`, 'The summary has those of the sides.');
  }
  const levelSet = namesEquation(problem) ? undefined : (problem.interface ?? problem.body)?.levelSet;
  checkFormats(fieldPaths, cells, withFluxes, equation ? cells.length + 1 : 1);
  checkPatchOutputs(fieldPaths, cells.length, !equation);
  const withPatches = fieldPaths.some((name) => holdsPatches(name) || ('refine' in problem && /\.png$/i.test(name)));
  if (interfaceOut !== undefined) checkInterfaceOut(interfaceOut, levelSet !== undefined);
  const out = interfaceOut === undefined ? fieldPaths : [...fieldPaths, interfaceOut];
  const destinations = [
    ...checkDestinations(fieldPaths, inputs),
    ...checkDestinations(out.slice(fieldPaths.length), inputs, '--interface-out'),
  ];
  const wanted = {
    values: out.length > 0,
    fluxes: withFluxes,
    surface: interfaceOut !== undefined,
    patches: withPatches,
    unconverged: flags.writeUnconverged,
  };

  const solution = await withEngine(flags, demandOf(checked), context, (engine) => {
    terminal.stage(`Solving on ${formatCells(cells)} cells`);
    return engine.call('solve', [problem, wanted], {
      signal,
      onEvent: (progress) => terminal.progress(formatProgress(cells, progress)),
    });
  });

  const { report, values = solution.fields?.u, patches = [], surface } = solution;
  if (values) {
    terminal.stage(`Writing ${out.join(', ')}`);
    const result = { ...solution, grid, values, levelSet, isFlow: equation === 'stokes' };
    const encode = async (name: string): Promise<Uint8Array[]> =>
      surface && name === interfaceOut ? writeInterfaceCsv(surface) : encodeOutput(name, result);
    await withPatchFiles(fieldPaths, patches, (images) => {
      const all = [...checkDestinations([...images.keys()], inputs), ...destinations];
      return writeTogether(all, (name) => images.get(name) ?? encode(name), signal);
    });
  }

  const outputs = values ? out : [];
  const notes = report.warnings.map(warningNote);
  if (!report.converged) notes.push(notConvergedNote(report, checked.solver.tolerance));
  if (!report.converged && out.length > 0) notes.push(unconvergedFilesNote(out, values !== undefined));
  return {
    status: report.converged ? exitStatus.success : exitStatus.notConverged,
    json: { ...report, cells, outputs },
    text: solveSummary(report, cells, outputs),
    notes,
  };
}
