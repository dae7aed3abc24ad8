/** How iterations, accuracy, time and memory go with the size of the grid. */
import type { Problem, Report } from '../src/index.ts';
import type { Engine } from './engine.ts';
import type * as Page from './page.ts';
import { atMost, duration, printTable, quickest, type Verdict } from './report.ts';

type Bench = (engine: Engine, n: number) => Promise<Verdict[]>;

export const reportOf = async (engine: Engine, given: Page.Case): Promise<Report> =>
  (await engine.call('measure', [given])).report;

function smooth(n: number, solver: Problem['solver']): Problem {
  const exact = 'sin(pi*x)*sin(pi*y)*sin(pi*z)';
  return { grid: { cells: [n, n, n] }, source: `3*pi^2*${exact}`, exact, solver };
}

export const benchAccuracy: Bench = async (engine, n) => {
  const { report, trueResidual = NaN } = await engine.call('measure', [
    smooth(n, { tolerance: 1e-10 }),
    { residual: true },
  ]);
  const [coarse, onePass] = [
    await reportOf(engine, smooth(n >> 1, { tolerance: 1e-10 })),
    await reportOf(engine, smooth(n, { cycle: 'full', krylov: 'none', maxIterations: 1 })),
  ];
  const order = Math.log(coarse.error!.max / report.error!.max) / Math.log(n / (n >> 1));
  return [
    atMost(`Float64 residual, smooth source, ${n}³`, trueResidual, 1e-10),
    { what: 'Order of accuracy', measured: order.toFixed(2), target: '≥ 1.95', met: order >= 1.95 },
    atMost('One full multigrid pass, over the discretisation error', onePass.error!.max / report.error!.max, 2, 2),
  ];
};

/** From n/4 to 2n, and over a tenfold step around n. */
export const benchSizes: Bench = async (engine, n) => {
  const rough = { source: 'sin(1e4*x*(1 + y)*(1 + z))' };
  const odd = await reportOf(engine, { grid: { cells: [97, 61, 53] }, ...rough });
  const verdicts = [atMost('uniform, 97 × 61 × 53: iterations', odd.iterations, 9, 0)];
  const [low, high] = [100, 216].map((side) => Math.round((side * n) / 128));
  const rows = [];
  for (const name of ['uniform', 'bubbles'] as const) {
    const reports = new Map<number, Report>();
    for (const side of [n >> 2, n >> 1, low, high, 2 * n]) {
      const run = (): Promise<Report> => reportOf(engine, { medium: name, n: side });
      const report = await quickest(side === low || side === high ? 2 : 1, run, duration);
      reports.set(side, report);
      rows.push({
        Medium: name,
        Cells: `${side}³`,
        Iterations: report.iterations,
        'Bytes a cell': (report.gpuBytes / side ** 3).toFixed(1),
      });
    }
    const growth = (of: (report: Report) => number): number => of(reports.get(high)!) / of(reports.get(low)!);
    verdicts.push(
      atMost(`${name}, ${low}³ to ${high}³: growth of time`, growth(duration), 12),
      atMost(
        `${name}, ${low}³ to ${high}³: growth of memory`,
        growth(({ gpuBytes }) => gpuBytes),
        10.5,
      ),
      atMost(
        `${name}, ${2 * n}³: bytes a cell`,
        reports.get(2 * n)!.gpuBytes / (2 * n) ** 3,
        name === 'uniform' ? 48 : 80,
      ),
    );
  }
  printTable('Sizes', rows);
  return verdicts;
};

/**
 * One run at 4n, beside one at n. It is a layer short: SwiftShader states a limit of 1 GiB for a buffer, which is what
 * 512³ needs, but allocates only 16 bytes less.
 */
export const benchLargest: Bench = async (engine, n) => {
  const grids = [
    [n, n, n],
    [4 * n, 4 * n, 4 * n - 1],
  ];
  const reports: Report[] = [];
  for (const cells of [grids[0], ...grids]) {
    reports.push(await reportOf(engine, { grid: { cells, max: cells }, source: 'sin(x*(7 + y)*(3 + z))' }));
  }
  const [, small, large] = reports;
  const rows = [small, large].map((report, index) => ({
    Cells: grids[index].join(' × '),
    Iterations: report.iterations,
    Seconds: (duration(report) / 1000).toFixed(1),
    'Time, relative': (duration(report) / duration(small)).toFixed(1),
    GiB: (report.gpuBytes / 2 ** 30).toFixed(2),
  }));
  printTable('The largest run, on the uniform medium', rows);
  return [atMost('The largest run: residual', large.relativeResidual, 1e-8)];
};

export function airBubble(n: number): Problem {
  return {
    grid: { cells: [n, n, n], min: [-0.1, -0.1, -0.1], max: [0.1, 0.1, 0.1] },
    interface: {
      levelSet: 'hypot(x, y, z) - (1.5 - y^2/(x^2 + y^2 + z^2))/20',
      inside: { beta: 1 / 1.2e-3 },
      jump: '-72.8*kappa',
    },
  };
}

export const benchInterface: Bench = async (engine, n) => {
  const { setupMs, solveMs, cycles } = await reportOf(engine, airBubble(n));
  return [
    atMost(`Air bubble, ${n}³: cycles`, cycles, 40, 0),
    atMost(`Air bubble, ${n}³: geometry, stencils and hierarchy, over the solve`, setupMs / solveMs, 1, 2),
  ];
};
