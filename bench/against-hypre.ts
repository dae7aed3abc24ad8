/** The six media, beside hypre in the same run. */
import { buildHypre, hypreSolvers, runHypre, type HypreResult } from './hypre.ts';
import { medium, mediumNames, type MediumName } from '../src/study/media.ts';
import type { Engine } from './engine.ts';
import type * as Page from './page.ts';
import type { KernelCost } from '../src/study/profile.ts';
import { atMost, duration, geometricMean, printTable, quickest, type Verdict } from './report.ts';

const total = (kernels: readonly KernelCost[], key: 'bytes' | 'dispatches' | 'ms'): number =>
  kernels.reduce((sum, kernel) => sum + kernel[key], 0);

/** The quickest of so many runs counts, for either solver. */
const RUNS = 3;
/** Of the time over hypre's: for each medium, and for the geometric mean. */
const LIMITS: Record<Engine['backend'], Partial<Record<MediumName, number>> & { mean: number }> = {
  wasm: { ...Object.fromEntries(mediumNames.map((name) => [name, 1])), mean: 0.5 },
  webgpu: { uniform: 4, baffles: 1.2, porous: 1.2, mean: 2 },
};

/** The quickest of hypre's solvers whose answer is right. One that is far behind after a run gets no more. */
async function quickestOfHypre(executable: string, name: MediumName, n: number): Promise<HypreResult> {
  const problem = medium(name, n, 1);
  const time = (result: HypreResult): number => (result.trueResidual < 2e-8 ? duration(result) : Infinity);
  const results: HypreResult[] = [];
  const best = (): HypreResult => results.toSorted((one, other) => time(one) - time(other))[0];
  for (const solver of hypreSolvers) results.push(await runHypre(executable, name, problem, solver));
  for (const { solver } of results.filter((result) => time(result) < 1.5 * time(best()))) {
    results.push(await quickest(RUNS - 1, () => runHypre(executable, name, problem, solver), time));
  }
  return best();
}

export async function benchMedia(engine: Engine, n: number): Promise<Verdict[]> {
  const hypre = await buildHypre();
  if (!hypre)
    console.log("\nhypre was not found, so there is no comparison. Install Debian's libhypre-dev and openmpi-bin.");
  const verdicts: Verdict[] = [];
  const ratios = new Map<MediumName, number>();
  const rows = [];
  for (const name of mediumNames) {
    const run = (): Promise<Page.Measurement> => engine.call('measure', [{ medium: name, n }, { residual: true }]);
    const {
      report,
      kernels,
      readbacks,
      trueResidual = NaN,
    } = await quickest(RUNS, run, (ours) => duration(ours.report));
    const theirs = hypre ? await quickestOfHypre(hypre, name, n) : undefined;
    if (theirs) ratios.set(name, duration(report) / duration(theirs));
    const [bytes, setup] = [total(kernels, 'bytes') / n ** 3, (report.setupMs * report.iterations) / report.solveMs];
    rows.push({
      Medium: name,
      Iterations: report.iterations,
      ...(theirs && {
        "hypre's": `${theirs.iterations} (${theirs.solver})`,
        "Time over hypre's": ratios.get(name)!.toFixed(2),
      }),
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
  const { mean, ...limits } = LIMITS[engine.backend];
  return [
    ...verdicts,
    ...Object.entries(limits).map(([name, limit]) =>
      atMost(`${name}: time over hypre's`, ratios.get(name as MediumName)!, limit, 2),
    ),
    atMost("Time over hypre's, geometric mean", geometricMean([...ratios.values()]), mean, 2),
  ];
}

/** Kernels under 1% of the time are left out. */
export async function profileMedium(engine: Engine, name: MediumName, n: number): Promise<void> {
  const { kernels } = await engine.call('measure', [{ medium: name, n }, { times: true }]);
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
