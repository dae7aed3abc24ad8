/** A study as JSON and as CSV. */
import { bandwidthGBps, megacellsPerSecond, totalOf } from './figures.ts';
import type { Run, Study } from './types.ts';

/** Such as `scaling-2025-01-31-120000`, with no extension. */
export function studyFileName(date: string): string {
  return `scaling-${date.slice(0, 19).replace('T', '-').replaceAll(':', '')}`;
}

export function studyJson(study: Study): string {
  return `${JSON.stringify(study, null, 2)}\n`;
}

type Cell = string | number | boolean | null;

const columns: Record<string, (run: Run, study: Study) => Cell> = {
  version: (_, { version }) => version,
  adapter: (_, { adapter }) => adapter,
  date: (_, { date }) => date,
  medium: ({ medium }) => medium,
  size: ({ size }) => size,
  cells: ({ size }) => size ** 3,
  converged: ({ converged }) => converged,
  iterations: ({ iterations }) => iterations,
  relativeResidual: ({ relativeResidual }) => relativeResidual,
  repeats: (_, { repeats }) => repeats,
  setupMs: ({ setupMs }) => setupMs.median,
  setupMsMin: ({ setupMs }) => setupMs.min,
  setupMsMax: ({ setupMs }) => setupMs.max,
  solveMs: ({ solveMs }) => solveMs.median,
  solveMsMin: ({ solveMs }) => solveMs.min,
  solveMsMax: ({ solveMs }) => solveMs.max,
  megacellsPerSecond: (run) => megacellsPerSecond(run).median,
  bandwidthGBps: (run) => bandwidthGBps(run).median,
  copyGBps: (_, { copyGBps }) => copyGBps.median,
  dispatches: (run) => totalOf(run, 'dispatches'),
  bytesMoved: (run) => totalOf(run, 'bytes'),
  gpuBytes: ({ gpuBytes }) => gpuBytes,
};

/** A spreadsheet would run a text that starts like a formula, even in quotes. */
function csvCell(cell: Cell): string {
  if (typeof cell !== 'string') return String(cell);
  return `"${cell.replace(/^(?=\s*[=+\-@])/, "'").replaceAll('"', '""')}"`;
}

/** A row for each run. */
export function studyCsv(study: Study): string {
  const levels = [...new Set(study.runs.flatMap((run) => run.levels.map(({ level }) => level)))].sort((a, b) => a - b);
  const header = [...Object.keys(columns), ...levels.map((level) => `level${level}Ms`), 'backend'];
  const rows = study.runs.map((run) => [
    ...Object.values(columns).map((valueOf) => csvCell(valueOf(run, study))),
    ...levels.map((level) => run.levels.find((cost) => cost.level === level)?.ms ?? ''),
    csvCell(study.backend ?? 'webgpu'),
  ]);
  return [header, ...rows].map((row) => `${row.join()}\n`).join('');
}
