/** The part of the benchmark that runs beside the device: in the browser, or in Node for WebAssembly. */
import type { Context } from '../src/gpu/context.ts';
import { Usage } from '../src/gpu/memory.ts';
import { requestDevice, type Problem, type Report } from '../src/index.ts';
import { onHost } from '../src/problem/check-field.ts';
import { checkProblem } from '../src/problem/check.ts';
import { cellLattice } from '../src/problem/grid.ts';
import { sample } from '../src/problem/sample.ts';
import { scalarWarnings } from '../src/resolution/scalar.ts';
import * as saddle from '../src/saddle/index.ts';
import { DeviceSolver } from '../src/solver.ts';
import { medium, type MediumName } from '../src/study/media.ts';
import { Profiler, type KernelCost } from '../src/study/profile.ts';
import { trueResidual } from './reference.ts';
import { quickest } from './report.ts';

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

const COPY = `
const WORKGROUP = 64u;
@group(0) @binding(0) var<storage> input: array<vec4f>;
@group(0) @binding(1) var<storage, read_write> output: array<vec4f>;
@compute @workgroup_size(WORKGROUP) fn main(@builtin(workgroup_id) group: vec3u) { output[group.x] = input[group.x]; }`;

/** The bytes a millisecond that a kernel of the WebAssembly device reads and writes when it only copies floats. */
export async function measureCopyKernel(floats: number): Promise<number> {
  const device = await shared!;
  const buffers = [0, 1].map(() => device.createBuffer({ size: 4 * floats, usage: Usage.storage }));
  device.queue.writeBuffer(buffers[0], 0, new Float32Array(floats).fill(1));
  const pipeline = device.createComputePipeline({
    layout: 'auto',
    compute: { module: device.createShaderModule({ code: COPY }) },
  });
  const entries = buffers.map((buffer, binding) => ({ binding, resource: { buffer } }));
  const group = device.createBindGroup({ layout: device.createBindGroupLayout({ entries: [] }), entries });
  const copies = 50;
  const copy = async (): Promise<number> => {
    const encoder = device.createCommandEncoder();
    const pass = encoder.beginComputePass();
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, group);
    for (let done = 0; done < copies; done++) pass.dispatchWorkgroups(floats / 4);
    pass.end();
    const start = performance.now();
    device.queue.submit([encoder.finish()]);
    await device.queue.onSubmittedWorkDone();
    return performance.now() - start;
  };
  const ms = await quickest(5, copy, (time) => time);
  for (const buffer of buffers) buffer.destroy();
  return (copies * 8 * floats) / ms;
}
