/** The problem on a plain box: no body, interface or refinement. */
import type { Workspace } from '../gpu/runner.ts';
import type { CheckedField, CheckedProblem, WallRatios } from '../problem/checked.ts';
import { cellLattice } from '../problem/grid.ts';
import { sample, type Samples } from '../problem/sample.ts';
import { assemble } from '../operator/assembly.ts';
import type { CellSamples } from '../operator/coefficients.ts';
import { boxFluxes } from '../operator/fluxes.ts';
import { readFluxes, type Fields, type DiscreteProblem } from '../solve/discrete-problem.ts';
import type { FieldValues } from '../operator/loader.ts';
import { RecordedUpdate } from '../solve/recorded-update.ts';
import { run, shiftOf } from '../solve/run.ts';
import type { Recorder, Setup } from '../solve/setup.ts';
import { operandsOf, plainSolution, readValues, recordRead, type Solution } from '../operator/solution.ts';
import { readBuffer } from '../operator/transfer.ts';
import { wallRatiosOf } from '../operator/wall-beta.ts';

/** Samples that stay as they are, whatever the caller does with its arrays and buffers. */
async function ownSamples(
  { stream, untimed }: Workspace,
  { grid }: CheckedProblem,
  field: CheckedField,
): Promise<Samples> {
  if (field.kind === 'buffer') return readBuffer(stream, field.buffer, grid.cellCount);
  return field.kind === 'array' ? field.data.slice() : untimed(() => sample(field, cellLattice(grid)));
}

function asField(name: string, samples: Samples, wallRatios?: WallRatios): CheckedField {
  return typeof samples === 'number'
    ? { name, kind: 'constant', value: samples }
    : { name, kind: 'array', data: samples, wallRatios };
}

function fieldsOf({ grid, source, time }: CheckedProblem, reactions: Fields['reactions']): Fields {
  const valuesOf = (field: CheckedField, at = 0): FieldValues => ({
    name: field.name,
    cells: field.kind === 'buffer' ? field.buffer : sample(field, cellLattice(grid), at),
  });
  return {
    source: (given, at) => valuesOf(given ?? source, at),
    reactions,
    solution: (guess) => valuesOf(guess ?? time?.initial ?? asField('guess', 0)),
  };
}

export async function setUpPlainBox(workspace: Workspace, problem: CheckedProblem): Promise<Setup> {
  const { stream } = workspace;
  const { beta } = problem;
  const cells: CellSamples = {
    beta: await ownSamples(workspace, problem, problem.beta),
    sigma: await ownSamples(workspace, problem, problem.sigma),
    solid: await ownSamples(workspace, problem, problem.solid),
    wallRatios: beta.kind === 'array' ? beta.wallRatios : workspace.untimed(() => wallRatiosOf(problem, [beta])),
  };
  const method = problem.solver.krylov === 'auto' ? 'cg' : problem.solver.krylov;
  let assembly = await assemble(workspace, problem, {
    cells,
    shift: shiftOf(problem),
    method,
    floatsWeakRegions: true,
  });
  let update: RecordedUpdate | undefined;
  let latest: Solution;

  /** A recorded σ that is not a positive number counts as 0. */
  async function reactions(): Promise<FieldValues> {
    const recorded = update?.fields.sigma && (await ownSamples(workspace, problem, update.fields.sigma));
    const usable = (recorded as Float32Array | undefined)?.map((sigma) => (sigma > 0 && sigma < Infinity ? sigma : 0));
    return { name: 'sigma', cells: usable ?? cells.sigma };
  }
  const fields = fieldsOf(problem, reactions);
  const discrete = (): DiscreteProblem => ({
    workspace,
    problem,
    assembly,
    fields,
    fluxesOf: boxFluxes(stream, assembly),
  });

  const recorder: Recorder = {
    squaredResidual: assembly.vectors.scalar(NaN),
    solve(source, solution, cycles) {
      const { loader, system } = assembly;
      const operands = operandsOf(assembly);
      loader.record(operands.f, source, operands.x, solution);
      system.recordSteps(operands, cycles, recorder.squaredResidual);
      recordRead(stream, assembly, (latest = plainSolution(assembly)), solution);
    },
    update(buffers) {
      update ??= new RecordedUpdate(workspace, problem, assembly, cells, method);
      assembly = update.record(buffers);
    },
  };

  return {
    async solve(request) {
      const { solution, ...result } = await run(discrete(), request);
      latest = solution;
      return result;
    },
    read: () => readValues(stream, assembly, latest),
    recordRead: (target) => recordRead(stream, assembly, latest, target),
    readFluxes: () => readFluxes(discrete(), latest),
    exact: () => problem.exact && { values: sample(problem.exact, cellLattice(problem.grid), latest[0].time) },
    coefficients: () => ({
      beta: asField('beta', cells.beta, cells.wallRatios),
      sigma: asField('sigma', cells.sigma),
      solid: asField('solid', cells.solid),
      ...update?.fields,
    }),
    recorder: problem.time ? undefined : recorder,
  };
}
