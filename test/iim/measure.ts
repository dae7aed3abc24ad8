/** Solves cases in the page, and measures them on the host. */
import type { InterfaceValues, Problem, Report } from '../../src/index.ts';
import type { Gpu } from '../support/gpu.ts';
import { fittedOrder } from '../support/solving.ts';
import { type Case, problemOf } from './cases.ts';
import { type Errors, errorsOf } from './errors.ts';

export interface Plan {
  /** A solve for each. The errors are those of the last. */
  readonly tolerances?: number[];
  readonly points?: number[];
  readonly method?: Required<Problem>['solver']['method'];
}

export interface Measured {
  readonly reports: Report[];
  readonly surface: InterfaceValues;
  readonly errors: Errors;
}

export async function measure(gpu: Gpu, given: Case, cells: number | number[], plan: Plan = {}): Promise<Measured> {
  const { tolerances = [1e-8], points, method = 'iim' } = plan;
  const { reports, surface } = await gpu.run(
    async (lib, device, problem, tolerances, points) => {
      const solver = await lib.createSolver(device, problem);
      try {
        const reports = [];
        for (const tolerance of tolerances) reports.push(await solver.solve({ tolerance }));
        return { reports, surface: await solver.readInterface(points ?? undefined) };
      } finally {
        solver.destroy();
      }
    },
    problemOf(given, cells, { method }),
    tolerances,
    points ?? null,
  );
  const failed = reports.find((report) => !report.converged);
  if (failed) throw new Error(`The solve on ${cells} cells stopped at ${failed.relativeResidual}: ${failed.reason}.`);
  return { reports, surface, errors: errorsOf(given, reports.at(-1)!, surface) };
}

export async function refine(gpu: Gpu, given: Case, sizes: readonly number[], plan?: Plan) {
  const runs: Measured[] = [];
  for (const size of sizes) runs.push(await measure(gpu, given, size, plan));
  const orderOf = (key: keyof Errors): number =>
    fittedOrder(
      sizes,
      runs.map(({ errors }) => errors[key]),
    );
  /** By what factor the error falls from each size to the next. */
  const fallsOf = (key: keyof Errors): number[] =>
    runs.slice(1).map(({ errors }, at) => runs[at].errors[key] / errors[key]);
  return { runs, orderOf, fallsOf };
}

/** As Markdown. Numbers that are not whole get three digits. */
export function printTable(title: string, header: readonly string[], rows: readonly (string | number)[][]): void {
  const shown = (entry: string | number) =>
    typeof entry === 'string' || Number.isInteger(entry) ? entry : entry.toExponential(2);
  const lines = [header, header.map(() => '---'), ...rows].map((row) => `| ${row.map(shown).join(' | ')} |`);
  console.log(['', title, ...lines].join('\n'));
}
