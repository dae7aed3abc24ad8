import { extname } from 'node:path';
import type { Demand } from '../backend/demand.ts';
import type { BackendChoice } from '../backend/types.ts';
import { invalidInput, VcycleError } from '../errors.ts';
import { bandwidthGBps, describeAdapter, megacellsPerSecond } from '../study/figures.ts';
import type { MediumName } from '../study/media.ts';
import type { Study } from '../study/types.ts';
import { studyCsv, studyFileName, studyJson } from '../study/write.ts';
import { checkSizes, loadStudy } from './bench-options.ts';
import type { CommandContext, Outcome } from './command.ts';
import { withEngine } from './engines.ts';
import { exitStatus } from './failure.ts';
import { checkDestinations, writeTogether } from './output-files.ts';
import { columns, warningNote } from './text.ts';

export interface BenchFlags extends BackendChoice {
  sizes?: number[];
  media?: MediumName[];
  repeats?: number;
  out?: string[];
  compare?: string[];
}

const EXTENSIONS = ['.json', '.csv', '.svg'];

/** `auto` takes a GPU for a study of any sizes. The study itself skips the sizes that do not fit. */
const STUDY: Demand = { cells: [], bytes: 0, work: Infinity };

const extensionOf = (path: string): string => extname(path).toLowerCase();

function summary(study: Study, outputs: readonly string[]): string {
  const { copyGBps, repeats, runs } = study;
  const header = ['Medium', 'Cells', 'Iterations', 'Setup ms', 'Solve ms', 'Range', 'Mcells/s', 'GB/s'];
  const rows = runs.map((run) => [
    run.medium,
    `${run.size}³`,
    `${run.iterations}${run.converged ? '' : ', not converged'}`,
    ...[run.setupMs, run.solveMs].map(({ median }) => median.toFixed(1)),
    `${run.solveMs.min.toFixed(1)}–${run.solveMs.max.toFixed(1)}`,
    ...[megacellsPerSecond(run), bandwidthGBps(run)].map(({ median }) => median.toFixed(2)),
  ]);
  const heading = `${describeAdapter(study)}: a copy moves ${copyGBps.median.toFixed(1)} GB/s. Times are medians of ${repeats}.`;
  return [heading, '', ...columns([header, ...rows]), '', `Wrote ${outputs.join(', ')}`].join('\n');
}

export async function bench(flags: BenchFlags, context: CommandContext): Promise<Outcome> {
  const { terminal, signal } = context;
  const { media, repeats, compare = [] } = flags;
  const sizes = flags.sizes && checkSizes(flags.sizes);
  const name = studyFileName(new Date().toISOString());
  const outputs = flags.out ?? EXTENSIONS.map((extension) => name + extension);
  const unknown = outputs.find((path) => !EXTENSIONS.includes(extensionOf(path)));
  if (unknown !== undefined)
    throw invalidInput('--out', `"${unknown}" has no known format. End the name in .json, .csv or .svg.`);
  const others = await Promise.all(compare.map(loadStudy));
  const destinations = checkDestinations(outputs, compare);

  const study = await withEngine(flags, STUDY, context, (engine) =>
    engine.call('study', [{ sizes, media, repeats }], {
      signal,
      onEvent: ({ medium, size }) => terminal.stage(`Measuring ${medium} on ${size}³ cells`),
    }),
  );
  if (study.runs.length === 0) throw new VcycleError('too-large', study.skipped[0].reason);

  const writers: Record<string, () => string | Promise<string>> = {
    '.json': () => studyJson(study),
    '.csv': () => studyCsv(study),
    '.svg': async () => (await import('./sheet.ts')).drawSheet([study, ...others]),
  };
  await writeTogether(destinations, async (path) => [Buffer.from(await writers[extensionOf(path)]())], signal);
  const converged = study.runs.every((run) => run.converged);
  return {
    status: converged ? exitStatus.success : exitStatus.notConverged,
    json: { ...study, converged, outputs },
    text: summary(study, outputs),
    notes: study.skipped.map(({ medium, size, reason }) => warningNote(`${medium} ends before ${size}³. ${reason}`)),
  };
}
