/** The problem on a plain box: no body, interface or refinement. */
import type { Workshop } from '../gpu/runner.ts';
import type { CheckedField, CheckedProblem } from '../problem/checked.ts';
import { cellLattice } from '../problem/grid.ts';
import { sample, type Samples } from '../problem/sample.ts';
import { assemble } from './assembly.ts';
import { readFaceFluxes, readSideFluxes, totalFluxes } from './fluxes.ts';
import type { FieldValues } from './loader.ts';
import { RecordedUpdate } from './recorded-update.ts';
import { operandsOf, recordRead, run, shiftOf, type Fields } from './run.ts';
import type { Recorder, Setup } from './setup.ts';
import { readBuffer, readCells } from './transfer.ts';

/** Samples that stay as they are, whatever the caller does with its arrays and buffers. */
async function ownSamples(
  { stream, untimed }: Workshop,
  { grid }: CheckedProblem,
  field: CheckedField,
): Promise<Samples> {
  if (field.kind === 'buffer') return readBuffer(stream, field.buffer, grid.cellCount);
  return field.kind === 'array' ? field.data.slice() : untimed(() => sample(field, cellLattice(grid)));
}

function asField(name: string, samples: Samples): CheckedField {
  return typeof samples === 'number'
    ? { name, kind: 'constant', value: samples }
    : { name, kind: 'array', data: samples };
}

function fieldsOf({ grid, source, time }: CheckedProblem): Fields {
  const valuesOf = (field: CheckedField, at = 0): FieldValues => ({
    name: field.name,
    cells: field.kind === 'buffer' ? field.buffer : sample(field, cellLattice(grid), at),
  });
  return {
    source: (given, at) => valuesOf(given ?? source, at),
    solution: (guess) => valuesOf(guess ?? time?.initial ?? asField('guess', 0)),
  };
}

export async function setUpPlainBox(workshop: Workshop, problem: CheckedProblem): Promise<Setup> {
  const { stream } = workshop;
  const cells = {
    beta: await ownSamples(workshop, problem, problem.beta),
    sigma: await ownSamples(workshop, problem, problem.sigma),
    solid: await ownSamples(workshop, problem, problem.solid),
  };
  const method = problem.solver.krylov === 'auto' ? 'cg' : problem.solver.krylov;
  let assembly = await assemble(workshop, problem, { cells, shift: shiftOf(problem), method });
  let update: RecordedUpdate | undefined;
  let solutionTime = 0;

  const recorder: Recorder = {
    squaredResidual: assembly.vectors.scalar(NaN),
    solve(source, solution, cycles) {
      const { loader, system } = assembly;
      const operands = operandsOf(assembly);
      loader.record(operands.f, source, operands.x, solution);
      system.recordSteps(operands, cycles, recorder.squaredResidual);
      recordRead(stream, assembly, solution);
    },
    update(buffers) {
      update ??= new RecordedUpdate(workshop, problem, assembly, cells, method);
      assembly = update.record(buffers);
    },
  };

  return {
    async solve(request) {
      const { time, ...result } = await run({ workshop, problem, assembly, fields: fieldsOf(problem) }, request);
      solutionTime = time;
      return { ...result, fluxes: totalFluxes(problem.grid, await readSideFluxes(stream, assembly)) };
    },
    read: () => readCells(stream, assembly.box.operator, operandsOf(assembly).x, 2 ** assembly.loader.solutionExponent),
    recordRead: (target) => recordRead(stream, assembly, target),
    readFluxes: () => readFaceFluxes(stream, assembly),
    exact: () => problem.exact && { values: sample(problem.exact, cellLattice(problem.grid), solutionTime) },
    coefficients: () => ({
      beta: asField('beta', cells.beta),
      sigma: asField('sigma', cells.sigma),
      solid: asField('solid', cells.solid),
      ...update?.fields,
    }),
    recorder: problem.time ? undefined : recorder,
  };
}
