/** The problem on a plain box: no body, interface or refinement. */
import type { Workshop } from '../gpu/runner.ts';
import type { CheckedField, CheckedProblem, WallRatios } from '../problem/checked.ts';
import { cellLattice } from '../problem/grid.ts';
import { sample, type Samples } from '../problem/sample.ts';
import { assemble } from './assembly.ts';
import type { CellSamples } from './coefficients.ts';
import { boxFluxes } from './fluxes.ts';
import { readFluxes, type Fields, type Job } from './job.ts';
import type { FieldValues } from './loader.ts';
import { RecordedUpdate } from './recorded-update.ts';
import { run, shiftOf } from './run.ts';
import type { Recorder, Setup } from './setup.ts';
import { operandsOf, plainSolution, readValues, recordRead, type Solution } from './solution.ts';
import { readBuffer } from './transfer.ts';
import { wallRatiosOf } from './wall-beta.ts';

/** Samples that stay as they are, whatever the caller does with its arrays and buffers. */
async function ownSamples(
  { stream, untimed }: Workshop,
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

function fieldsOf({ grid, source, time }: CheckedProblem, sinks: Fields['sinks']): Fields {
  const valuesOf = (field: CheckedField, at = 0): FieldValues => ({
    name: field.name,
    cells: field.kind === 'buffer' ? field.buffer : sample(field, cellLattice(grid), at),
  });
  return {
    source: (given, at) => valuesOf(given ?? source, at),
    sinks,
    solution: (guess) => valuesOf(guess ?? time?.initial ?? asField('guess', 0)),
  };
}

export async function setUpPlainBox(workshop: Workshop, problem: CheckedProblem): Promise<Setup> {
  const { stream } = workshop;
  const { beta } = problem;
  const cells: CellSamples = {
    beta: await ownSamples(workshop, problem, problem.beta),
    sigma: await ownSamples(workshop, problem, problem.sigma),
    solid: await ownSamples(workshop, problem, problem.solid),
    wallRatios: beta.kind === 'array' ? beta.wallRatios : workshop.untimed(() => wallRatiosOf(problem, [beta])),
  };
  const method = problem.solver.krylov === 'auto' ? 'cg' : problem.solver.krylov;
  let assembly = await assemble(workshop, problem, { cells, shift: shiftOf(problem), method, floatsWeakRegions: true });
  let update: RecordedUpdate | undefined;
  let latest: Solution;

  /** A recorded σ that is not a positive number counts as 0. */
  async function sinks(): Promise<FieldValues> {
    const recorded = update?.fields.sigma && (await ownSamples(workshop, problem, update.fields.sigma));
    const usable = (recorded as Float32Array | undefined)?.map((sigma) => (sigma > 0 && sigma < Infinity ? sigma : 0));
    return { name: 'sigma', cells: usable ?? cells.sigma };
  }
  const fields = fieldsOf(problem, sinks);
  const job = (): Job => ({ workshop, problem, assembly, fields, fluxesOf: boxFluxes(stream, assembly) });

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
      update ??= new RecordedUpdate(workshop, problem, assembly, cells, method);
      assembly = update.record(buffers);
    },
  };

  return {
    async solve(request) {
      const { solution, ...findings } = await run(job(), request);
      latest = solution;
      return findings;
    },
    read: () => readValues(stream, assembly, latest),
    recordRead: (target) => recordRead(stream, assembly, latest, target),
    readFluxes: () => readFluxes(job(), latest),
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
