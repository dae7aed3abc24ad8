/** The six media, beside hypre in the same run. */
import type { Session } from '../harness/session.ts';
import { buildHypre, runHypre } from './hypre.ts';
import { medium, mediumNames, type MediumName } from '../src/study/media.ts';
import type * as Page from './page.ts';
import type { KernelCost } from '../src/study/profile.ts';
import { atMost, printTable, type Verdict } from './report.ts';

const total = (kernels: readonly KernelCost[], key: 'bytes' | 'dispatches' | 'ms'): number =>
  kernels.reduce((sum, kernel) => sum + kernel[key], 0);

/** The quicker of two runs counts, for either solver. */
async function quicker<Result>(run: () => Promise<Result>, time: (result: Result) => number): Promise<Result> {
  const [first, second] = [await run(), await run()];
  return time(first) <= time(second) ? first : second;
}

const duration = ({ setupMs, solveMs }: { setupMs: number; solveMs: number }): number => setupMs + solveMs;

export async function benchMedia(session: Session<typeof Page>, n: number): Promise<Verdict[]> {
  const hypre = await buildHypre();
  if (!hypre)
    console.log("\nhypre was not found, so there is no comparison. Install Debian's libhypre-dev and openmpi-bin.");
  const verdicts: Verdict[] = [];
  const ratios = new Map<MediumName, number>();
  const rows = [];
  for (const name of mediumNames) {
    const run = (): Promise<Page.Measurement> => session.call('measure', [{ medium: name, n }, { residual: true }]);
    const { report, kernels, readbacks, trueResidual = NaN } = await quicker(run, (ours) => duration(ours.report));
    const theirs = hypre ? await quicker(() => runHypre(hypre, name, medium(name, n, 1)), duration) : undefined;
    if (theirs) ratios.set(name, duration(report) / duration(theirs));
    const [bytes, setup] = [total(kernels, 'bytes') / n ** 3, (report.setupMs * report.iterations) / report.solveMs];
    rows.push({
      Medium: name,
      Iterations: report.iterations,
      ...(theirs && { "hypre's": theirs.iterations, "Time over hypre's": ratios.get(name)!.toFixed(2) }),
      'Setup, in iterations': setup.toFixed(1),
      Dispatches: total(kernels, 'dispatches'),
      Readbacks: readbacks,
      'Bytes moved a cell': Math.round(bytes),
      'Float64 residual': `${trueResidual.toExponential(1)}${theirs ? ` (${theirs.trueResidual.toExponential(1)})` : ''}`,
    });
    verdicts.push(
      atMost(`${name}: iterations`, report.iterations, name === 'uniform' ? 9 : 12, 0),
      atMost(`${name}: setup, in iterations`, setup, 3),
      atMost(`${name}: bytes moved a cell`, bytes, name === 'uniform' ? 1500 : 3500, 0),
      atMost(`${name}: readbacks beyond one an iteration`, readbacks - report.iterations, 3, 0),
    );
  }
  printTable(`The six media at ${n}³, to 1e-8`, rows);
  if (!hypre) return verdicts;
  const mean = [...ratios.values()].reduce((product, ratio) => product * ratio) ** (1 / ratios.size);
  const limits = { uniform: 4, baffles: 1.2, porous: 1.2 };
  return [
    ...verdicts,
    ...Object.entries(limits).map(([name, limit]) =>
      atMost(`${name}: time over hypre's`, ratios.get(name as MediumName)!, limit, 2),
    ),
    atMost("Time over hypre's, geometric mean", mean, 2, 2),
  ];
}

/** Kernels under 1% of the time are left out. */
export async function profileMedium(session: Session<typeof Page>, name: MediumName, n: number): Promise<void> {
  const { kernels } = await session.call('measure', [{ medium: name, n }, { times: true }]);
  const all = total(kernels, 'ms');
  const rowOf = (costs: readonly KernelCost[]): Record<string, string | number> => ({
    Time: all > 0 ? `${((100 * total(costs, 'ms')) / all).toFixed(1)}%` : 'no timestamps',
    Dispatches: total(costs, 'dispatches'),
    'Bytes a cell': (total(costs, 'bytes') / n ** 3).toFixed(1),
  });
  const largest = kernels.filter(({ ms }) => ms >= all / 100).sort((one, other) => other.ms - one.ms);
  printTable(
    `${name} at ${n}³, by kernel`,
    largest.map((cost) => ({ Kernel: cost.kernel, Level: cost.level, ...rowOf([cost]) })),
  );
  const levels = [...new Set(kernels.map(({ level }) => level))].sort((one, other) => one - other);
  printTable(
    `${name} at ${n}³, by level`,
    levels.map((level) => ({ Level: level, ...rowOf(kernels.filter((cost) => cost.level === level)) })),
  );
}
