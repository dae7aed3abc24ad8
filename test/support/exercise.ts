/** Takes a problem of any equation through the calls of a solver, on a device of either back end. */
import { createSolver, type Problem, type Report, type Solver } from '../../src/index.ts';
import { createSolver as createSaddleSolver, type SaddleProblem } from '../../src/saddle/index.ts';
import { bufferOf } from './buffer-of.ts';

export interface Exercise {
  readonly problem: Problem | SaddleProblem;
  /** After the solve, it takes its source from a buffer, and then a new σ and another solve in recorded commands. */
  readonly records?: boolean;
}

export interface Exercised {
  readonly report: Pick<Report, 'converged' | 'iterations' | 'compileMs'>;
  /** Everything that can be read. */
  readonly fields: Record<string, Float64Array>;
}

async function record(device: GPUDevice, solver: Solver, cells: number): Promise<Float64Array> {
  const waves = Array.from({ length: cells }, (_, cell) => 2 + Math.sin(cell));
  const [sigma, source, solution] = [waves, waves.toReversed(), waves.map(() => 0)].map((values) =>
    bufferOf(device, values),
  );
  await solver.solve({ source });
  const encoder = device.createCommandEncoder();
  solver.encodeUpdate(encoder, { sigma });
  solver.encode(encoder, { source, solution, cycles: 12 });
  device.queue.submit([encoder.finish()]);
  return solver.read().finally(() => [sigma, source, solution].forEach((buffer) => buffer.destroy()));
}

async function exerciseSaddle(device: GPUDevice, problem: SaddleProblem): Promise<Exercised> {
  const solver = await createSaddleSolver(device, problem);
  try {
    return { report: await solver.solve(), fields: { ...(await solver.read()) } };
  } finally {
    solver.destroy();
  }
}

export async function exercise(device: GPUDevice, { problem, records }: Exercise): Promise<Exercised> {
  if ('equation' in problem) return exerciseSaddle(device, problem);
  const solver = await createSolver(device, problem);
  try {
    const report = await solver.solve();
    const fields: Exercised['fields'] = { u: await solver.read() };
    fields.fluxes = Float64Array.from((await solver.readFluxes()).flatMap((faces) => [...faces]));
    if (problem.body || problem.interface) fields.surface = (await solver.readInterface()).outside.values;
    if (records) fields.recorded = await record(device, solver, fields.u.length);
    return { report, fields };
  } finally {
    solver.destroy();
  }
}
