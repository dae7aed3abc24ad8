/** The part of the command line that runs in the browser. The build bundles it into dist/harness/cli-page.js. */
import type { CallContext } from '../../harness/wire/messages.ts';
import { largestCube } from '../elliptic/capacity.ts';
import type { InterfaceValues, Patch, Progress, Report } from '../elliptic/types.ts';
import { describeDevice } from '../gpu/device.ts';
import { createSolver, requestDevice } from '../index.ts';
import { namesEquation } from '../problem/saddle/check.ts';
import type { Problem } from '../problem/types.ts';
import * as saddle from '../saddle/index.ts';

/** The arrays to read. Without `unconverged`, none is read after a solve that does not converge. */
type Wanted = Partial<Record<'values' | 'fluxes' | 'surface' | 'patches' | 'unconverged', boolean>>;

/** The arrays are there if they were wanted. */
export interface Solution {
  report: Report;
  values?: Float64Array;
  fluxes?: Float64Array[];
  surface?: InterfaceValues;
  patches?: Patch[];
  /** Of Stokes flow or poroelasticity, in place of `values`. */
  fields?: saddle.SaddleFields;
}

export interface DeviceInfo {
  adapter: string;
  software: boolean;
  limits: Record<string, number>;
  /** Cells a side. */
  largestCube: number;
}

const REPORTED_LIMITS = [
  'maxBufferSize',
  'maxStorageBufferBindingSize',
  'maxStorageBuffersPerShaderStage',
  'maxComputeInvocationsPerWorkgroup',
  'maxComputeWorkgroupStorageSize',
  'maxComputeWorkgroupsPerDimension',
] as const;

let sharedDevice: Promise<GPUDevice> | undefined;
const getDevice = () => (sharedDevice ??= requestDevice());

async function solveSaddle(
  call: CallContext<Progress>,
  problem: saddle.SaddleProblem,
  wanted: Wanted,
): Promise<Solution> {
  const solver = await saddle.createSolver(await getDevice(), problem);
  try {
    const report = await solver.solve({ signal: call.signal, onProgress: (progress) => call.emit(progress) });
    if (!report.converged && !wanted.unconverged) return { report };
    return { report, fields: wanted.values ? await solver.read() : undefined };
  } finally {
    solver.destroy();
  }
}

export async function solve(
  this: CallContext<Progress>,
  problem: Problem | saddle.SaddleProblem,
  wanted: Wanted,
): Promise<Solution> {
  if (namesEquation(problem)) return solveSaddle(this, problem, wanted);
  const solver = await createSolver(await getDevice(), problem);
  try {
    const report = await solver.solve({ signal: this.signal, onProgress: (progress) => this.emit(progress) });
    if (!report.converged && !wanted.unconverged) return { report };
    return {
      report,
      values: wanted.values ? await solver.read() : undefined,
      fluxes: wanted.fluxes ? await solver.readFluxes() : undefined,
      patches: wanted.patches ? await solver.readPatches() : undefined,
      surface: wanted.surface ? await solver.readInterface() : undefined,
    };
  } finally {
    solver.destroy();
  }
}

export async function deviceInfo(): Promise<DeviceInfo> {
  const device = await getDevice();
  const { name, software } = describeDevice(device);
  const limits = Object.fromEntries(REPORTED_LIMITS.map((limit) => [limit, device.limits[limit]]));
  return { adapter: name, software, limits, largestCube: largestCube(device.limits) };
}
