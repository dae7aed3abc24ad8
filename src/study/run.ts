/** Carries out a scaling study on a device. */
import { demandOf } from '../backend/demand.ts';
import { heapRefusal } from '../backend/heap.ts';
import { checkCapacity } from '../operator/device-limits.ts';
import type { Report } from '../solve/types.ts';
import { VcycleError } from '../errors.ts';
import type { Observer } from '../gpu/context.ts';
import { describeDevice } from '../gpu/device.ts';
import { checkOnDemand } from '../problem/check-on-demand.ts';
import type { Problem } from '../problem/types.ts';
import { DeviceSolver } from '../solver.ts';
import { measureCopy } from './copy.ts';
import { spreadOf } from './figures.ts';
import { medium, type MediumName } from './media.ts';
import type { Plan } from './plan.ts';
import { Profiler } from './profile.ts';
import { STUDY_FORMAT, STUDY_VERSION, type LevelCost, type Run, type Study } from './types.ts';

export interface StudyProgress {
  /** What has been measured so far. */
  study: Study;
  /** The run that starts now. */
  medium: MediumName;
  size: number;
  /** The share of the plan's runs that lie before it. */
  done: number;
}

export interface StudyOptions {
  signal?: AbortSignal;
  onProgress?: (progress: StudyProgress) => void;
}

const TOLERANCE = 1e-8;
const SEED = 1;

/** Sets up afresh, so that each repeat times the setup too. The observer sees only the solve. */
async function solveOnce(
  device: GPUDevice,
  problem: Problem,
  signal?: AbortSignal,
  observer?: Observer,
): Promise<Report> {
  let observe = (): void => {};
  const solver = await DeviceSolver.create(device, problem, (context) => {
    observe = () => void (context.observer = observer);
  });
  try {
    observe();
    return await solver.solve({ tolerance: TOLERANCE, signal });
  } finally {
    solver.destroy();
  }
}

async function costsByLevel(device: GPUDevice, problem: Problem, signal?: AbortSignal): Promise<LevelCost[]> {
  const profiler = new Profiler(device, true);
  const kernels = await solveOnce(device, problem, signal, profiler.observer)
    .then(() => profiler.collect())
    .finally(() => profiler.destroy());
  const levels = [...new Set(kernels.map(({ level }) => level))].sort((a, b) => a - b);
  return levels.map((level) => {
    const sum = (cost: 'dispatches' | 'bytes' | 'ms'): number =>
      kernels.reduce((total, kernel) => total + (kernel.level === level ? kernel[cost] : 0), 0);
    const ms = device.features.has('timestamp-query') ? sum('ms') : null;
    return { level, dispatches: sum('dispatches'), bytes: sum('bytes'), ms };
  });
}

/** Refuses a size whose bare grid is too large, before time is spent on making a medium for it. */
async function checkMemory(device: GPUDevice, problem: Problem): Promise<void> {
  const checked = await checkOnDemand(problem);
  const refusal = describeDevice(device).backend === 'wasm' && heapRefusal(demandOf(checked));
  if (refusal) throw refusal;
  checkCapacity(checked.grid, device.limits);
}

async function measure(
  device: GPUDevice,
  name: MediumName,
  size: number,
  repeats: number,
  signal?: AbortSignal,
): Promise<Run> {
  await checkMemory(device, { grid: { cells: [size, size, size] } });
  const problem = medium(name, size, SEED);
  await checkMemory(device, problem);
  // The warm-up compiles the shaders, and lets the GPU raise its clock.
  const { converged, iterations, relativeResidual, gpuBytes } = await solveOnce(device, problem, signal);
  const reports: Report[] = [];
  while (reports.length < repeats) reports.push(await solveOnce(device, problem, signal));
  return {
    ...{ medium: name, size, converged, iterations, relativeResidual },
    setupMs: spreadOf(reports.map(({ setupMs }) => setupMs)),
    solveMs: spreadOf(reports.map(({ solveMs }) => solveMs)),
    gpuBytes,
    levels: await costsByLevel(device, problem, signal),
  };
}

function doesNotFit(error: unknown): error is Error {
  return error instanceof VcycleError
    ? ['too-large', 'out-of-memory'].includes(error.code)
    : error instanceof RangeError;
}

/** Small grids come first, so that a study that is stopped covers every medium. A medium ends where it does not fit. */
export async function runStudy(
  device: GPUDevice,
  plan: Plan,
  { signal, onProgress }: StudyOptions = {},
): Promise<Study> {
  const { name: adapter, software, backend } = describeDevice(device);
  const { repeats } = plan;
  let study: Study = {
    format: STUDY_FORMAT,
    version: STUDY_VERSION,
    ...{ adapter, software, backend, date: new Date().toISOString(), tolerance: TOLERANCE, repeats },
    copyGBps: await measureCopy(device, repeats),
    runs: [],
    skipped: [],
  };
  const cases = plan.sizes.flatMap((size) => plan.media.map((name) => ({ medium: name, size })));
  for (const [index, next] of cases.entries()) {
    if (study.skipped.some((skip) => skip.medium === next.medium)) continue;
    onProgress?.({ study, ...next, done: index / cases.length });
    try {
      study = { ...study, runs: [...study.runs, await measure(device, next.medium, next.size, repeats, signal)] };
    } catch (error) {
      if (!doesNotFit(error)) throw error;
      study = { ...study, skipped: [...study.skipped, { ...next, reason: error.message }] };
    }
  }
  return study;
}
