import { extname } from 'node:path';
import { invalidInput, VcycleError } from '../errors.ts';
import { bandwidthGBps, megacellsPerSecond } from '../study/figures.ts';
import type { MediumName } from '../study/media.ts';
import type { Study } from '../study/types.ts';
import { studyCsv, studyFileName, studyJson } from '../study/write.ts';
import { checkSizes, loadStudy } from './bench-options.ts';
import type * as BenchPage from './bench-page.ts';
import { type CommandContext, type Outcome, withPage } from './command.ts';
import { exitStatus } from './failure.ts';
import { checkDestinations, writeTogether } from './output-files.ts';
import { columns, warningNote } from './text.ts';

export interface BenchFlags {
  sizes?: number[];
  media?: MediumName[];
  repeats?: number;
  out?: string[];
  compare?: string[];
}

const EXTENSIONS = ['.json', '.csv', '.svg'];

const extensionOf = (path: string): string => extname(path).toLowerCase();

function summary({ adapter, copyGBps, repeats, runs }: Study, outputs: readonly string[]): string {
  const header = ['Medium', 'Cells', 'Iterations', 'Setup ms', 'Solve ms', 'Range', 'Mcells/s', 'GB/s'];
  const rows = runs.map((run) => [
    run.medium,
    `${run.size}³`,
    `${run.iterations}${run.converged ? '' : ', not converged'}`,
    ...[run.setupMs, run.solveMs].map(({ median }) => median.toFixed(1)),
    `${run.solveMs.min.toFixed(1)}–${run.solveMs.max.toFixed(1)}`,
    ...[megacellsPerSecond(run), bandwidthGBps(run)].map(({ median }) => median.toFixed(2)),
  ]);
  const heading = `${adapter}: a copy moves ${copyGBps.median.toFixed(1)} GB/s. Times are medians of ${repeats}.`;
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

  const [study, sheet] = await withPage<typeof BenchPage, [Study, string]>(
    'bench-page.js',
    context,
    async (session) => {
      const measured = await session.call('study', [{ sizes, media, repeats }], {
        signal,
        onEvent: ({ medium, size }) => terminal.stage(`Measuring ${medium} on ${size}³ cells`),
      });
      if (measured.runs.length === 0) throw new VcycleError('too-large', measured.skipped[0].reason);
      return [measured, await session.call('plot', [[measured, ...others]], { signal })];
    },
  );

  const contents: Record<string, string> = { '.json': studyJson(study), '.csv': studyCsv(study), '.svg': sheet };
  await writeTogether(destinations, (path) => [Buffer.from(contents[extensionOf(path)])], signal);
  const converged = study.runs.every((run) => run.converged);
  return {
    status: converged ? exitStatus.success : exitStatus.notConverged,
    json: { ...study, converged, outputs },
    text: summary(study, outputs),
    notes: study.skipped.map(({ medium, size, reason }) => warningNote(`${medium} ends before ${size}³. ${reason}`)),
  };
}
