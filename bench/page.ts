/** The part of the benchmark that runs beside the device: in the browser, or in Node for WebAssembly. */
import type { Context } from '../src/gpu/context.ts';
import { requestDevice, type Problem, type Report } from '../src/index.ts';
import { onHost } from '../src/problem/check-field.ts';
import { checkProblem } from '../src/problem/check.ts';
import { cellLattice } from '../src/problem/grid.ts';
import { sample } from '../src/problem/sample.ts';
import { scalarWarnings } from '../src/resolution/scalar.ts';
import * as saddle from '../src/saddle/index.ts';
import { DeviceSolver } from '../src/solver.ts';
import { measureCopy as copyBandwidth } from '../src/study/copy.ts';
import { medium, type MediumName } from '../src/study/media.ts';
import { Profiler, type KernelCost } from '../src/study/profile.ts';
import { trueResidual } from './reference.ts';

/** A medium is made in the page, so that its arrays need not cross. */
export type Case = Problem | { medium: MediumName; n: number };

export interface Measurement {
  report: Report;
  /** In the solve alone. */
  readbacks: number;
  /** Of setup and solve. Their times are 0 unless they were asked for. */
  kernels: KernelCost[];
  /** In float64, if it was asked for. */
  trueResidual?: number;
}

let shared: Promise<GPUDevice> | undefined;

export function useDevice(device: GPUDevice): void {
  shared = Promise.resolve(device);
}

export async function measure(given: Case, wanted: { times?: boolean; residual?: boolean } = {}): Promise<Measurement> {
  const device = await (shared ??= requestDevice());
  const problem = 'medium' in given ? medium(given.medium, given.n, 1) : given;
  const profiler = new Profiler(device, wanted.times ?? false);
  let usage!: Context['usage'];
  const solver = await DeviceSolver.create(device, problem, (context) => {
    context.observer = profiler.observer;
    usage = context.usage;
  });
  try {
    const before = usage.readbacks;
    const report = await solver.solve();
    const measurement = { report, readbacks: usage.readbacks - before, kernels: await profiler.collect() };
    if (!wanted.residual) return measurement;
    const { source, grid } = checkProblem(problem);
    const sampled = { ...problem, source: sample(onHost(source), cellLattice(grid)) };
    return { ...measurement, trueResidual: trueResidual(sampled, await solver.read()) };
  } finally {
    solver.destroy();
  }
}

/** The time of the checks of resolution, run again by themselves, over that of the whole run without compiling. */
export async function measureChecks(problem: Problem): Promise<{ share: number; warnings: string[] }> {
  const device = await (shared ??= requestDevice());
  const start = performance.now();
  const solver = await DeviceSolver.create(device, problem);
  try {
    const { compileMs, warnings } = await solver.solve();
    const runMs = performance.now() - start - compileMs;
    const checked = checkProblem(problem);
    const before = performance.now();
    await scalarWarnings(checked, undefined, solver);
    return { share: (performance.now() - before) / runMs, warnings };
  } finally {
    solver.destroy();
  }
}

export async function measureSaddle(problem: saddle.SaddleProblem): Promise<saddle.SaddleReport> {
  const solver = await saddle.createSolver(await (shared ??= requestDevice()), problem);
  return solver.solve().finally(() => solver.destroy());
}

/** The bytes a millisecond that the device reads and writes when it copies one buffer to another. */
export async function measureCopy(bytes: number): Promise<number> {
  const { max } = await copyBandwidth(await (shared ??= requestDevice()), 5, bytes);
  return 1e6 * max;
}
