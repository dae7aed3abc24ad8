/** One problem, set up on a device by any scheme. The public solver adds the checks, the clock and the lock. */
import type { Costs, Workspace } from '../gpu/runner.ts';
import type { Target } from '../krylov/verdict.ts';
import { assemble, type SolverChoice } from '../operator/assembly.ts';
import type { FieldValues } from '../operator/loader.ts';
import { readValues, recordRead, type Solution } from '../operator/solution.ts';
import { read, together } from '../operator/transfer.ts';
import type { CheckedField, CheckedProblem, Grid } from '../problem/checked.ts';
import { discreteProblem, readFluxes, type DiscreteProblem } from './discrete-problem.ts';
import { hostFields, withOwnCoefficients } from './own-fields.ts';
import { Recorder } from './recorder.ts';
import { run, shiftOf } from './run.ts';
import type { Answer, SchemeOf } from './scheme.ts';
import type { InterfaceValues, Patch, Progress, Report } from './types.ts';

export interface Request extends Target {
  readonly source: CheckedField | undefined;
  readonly guess: CheckedField | undefined;
  readonly onProgress: ((progress: Progress) => void) | undefined;
}

export type SolveResult = Omit<Report, 'converged' | 'error' | keyof Costs>;

export interface Setup {
  solve(request: Request): Promise<SolveResult>;
  error(): Promise<Report['error']>;
  read(): Promise<Float64Array>;
  readFluxes(): Promise<Float64Array[]>;
  readPatches(): Promise<Patch[]>;
  readInterface?(): Promise<InterfaceValues>;
  /** Records a copy of u into a caller's buffer. */
  recordRead?(target: GPUBuffer): void;
  /** With the coefficients as they are now, for an update that leaves some out. */
  problem(): CheckedProblem;
  readonly recorder?: Recorder;
}

/** The one patch of a grid that is not refined. */
function wholeGrid(grid: Grid, values: Float64Array): Patch {
  const [cells, min, max] = [grid.cells, grid.min, grid.max].map((list) => list.slice(0, grid.dimension));
  return { level: 0, grid: { cells, min, max }, values };
}

function usualChoice(problem: CheckedProblem, isSymmetricBox: boolean): SolverChoice {
  const { krylov } = problem.solver;
  const method = krylov !== 'auto' ? krylov : isSymmetricBox ? 'cg' : 'fgmres';
  return { shift: shiftOf(problem), method, floatsWeakRegions: true };
}

export async function setUp(workspace: Workspace, given: CheckedProblem, schemeOf: SchemeOf): Promise<Setup> {
  const { stream } = workspace;
  const kept = await withOwnCoefficients(stream, given);
  const { problem, download } = hostFields(stream, kept);
  const scheme = schemeOf(problem, workspace);
  const { operator, values = (answer) => answer.cells(), fluxes = (faces) => faces, patches, interfaceValues } = scheme;
  const isPlain = !operator.band && !problem.velocity;
  const usual = usualChoice(problem, isPlain);
  const prepared = (await scheme.prepare?.(workspace, usual)) ?? {
    assembly: await assemble(workspace, problem, operator, usual),
  };
  let latest: Solution;
  const keep = (solution: Solution): Solution => (latest = solution);
  const records = isPlain && !problem.time && !prepared.run;
  const recorder = records
    ? new Recorder(workspace, problem, prepared.assembly, operator.cells, usual.method, keep)
    : undefined;
  const reactions = async (): Promise<FieldValues> => {
    const cells = (await recorder?.sigma()) ?? operator.cells.sigma;
    return { name: 'sigma', cells, band: operator.band?.reactions };
  };
  // A recorded update replaces the assembly.
  const discrete = (): DiscreteProblem => {
    const assembly = recorder?.assembly ?? prepared.assembly;
    return discreteProblem(workspace, problem, { ...prepared, assembly }, { ...scheme, reactions });
  };
  const answer = (): Answer => ({
    time: latest[0].time,
    cells: () => readValues(stream, discrete().assembly, latest),
    nearBand: () => read(stream, together(latest.map((part) => prepared.assembly.band!.valuesOf(part)))),
  });

  return {
    async solve(request) {
      const { solution, warnings, ...result } = await (prepared.run ?? run)(discrete(), await download(request));
      latest = solution;
      return { ...result, warnings: [...(scheme.warnings ?? []), ...warnings] };
    },
    error: () => scheme.error(answer()),
    read: () => values(answer()),
    readFluxes: async () => fluxes(await readFluxes(discrete(), latest)),
    readPatches: async () => patches?.(answer()) ?? [wholeGrid(problem.grid, await values(answer()))],
    readInterface: interfaceValues && (() => interfaceValues(answer())),
    recordRead:
      patches || prepared.run ? undefined : (target) => recordRead(stream, discrete().assembly, latest, target),
    problem: () => ({ ...kept, ...scheme.coefficients, ...recorder?.fields }),
    recorder,
  };
}
