/** What the commands do on a device, in a browser or on a thread. Each job loads only the code that it needs. */
import type { CallContext } from '../../harness/wire/messages.ts';
import { largestCubeOn } from '../backend/heap.ts';
import type { InterfaceValues, Patch, Progress, Report, Solver } from '../solve/types.ts';
import { describeDevice } from '../gpu/device.ts';
import { namesEquation } from '../problem/saddle/check.ts';
import type { Problem } from '../problem/types.ts';
import type { SaddleFields, SaddleProblem, SaddleSolver } from '../saddle/index.ts';
import { createSolver } from '../solver.ts';
import type { Plan } from '../study/plan.ts';
import type { StudyProgress } from '../study/run.ts';
import type { Study } from '../study/types.ts';

/** The arrays to read. Without `unconverged`, none is read after a solve that does not converge. */
type ArraysToRead = Partial<Record<'values' | 'fluxes' | 'surface' | 'patches' | 'unconverged', boolean>>;

/** The arrays are there if they were wanted. */
export interface Solution {
  report: Report;
  values?: Float64Array;
  fluxes?: Float64Array[];
  surface?: InterfaceValues;
  patches?: Patch[];
  /** Of Stokes flow or poroelasticity, in place of `values`. */
  fields?: SaddleFields;
}

export interface DeviceInfo {
  adapter: string;
  software: boolean;
  limits: Record<string, number>;
  /** Cells a side. */
  largestCube: number;
}

export type Jobs = {
  solve(this: CallContext<Progress>, problem: Problem | SaddleProblem, wanted: ArraysToRead): Promise<Solution>;
  study(this: CallContext<StudyProgress>, chosen: Partial<Plan>): Promise<Study>;
  deviceInfo(): Promise<DeviceInfo>;
};

const REPORTED_LIMITS = [
  'maxBufferSize',
  'maxStorageBufferBindingSize',
  'maxStorageBuffersPerShaderStage',
  'maxComputeInvocationsPerWorkgroup',
  'maxComputeWorkgroupStorageSize',
  'maxComputeWorkgroupsPerDimension',
] as const;

async function read(solver: Solver | SaddleSolver, wanted: ArraysToRead): Promise<Omit<Solution, 'report'>> {
  if (!('readFluxes' in solver)) return { fields: wanted.values ? await solver.read() : undefined };
  return {
    values: wanted.values ? await solver.read() : undefined,
    fluxes: wanted.fluxes ? await solver.readFluxes() : undefined,
    patches: wanted.patches ? await solver.readPatches() : undefined,
    surface: wanted.surface ? await solver.readInterface() : undefined,
  };
}

/** The device is requested once, by the first job. */
export function jobsOn(requestDevice: () => Promise<GPUDevice>): Jobs {
  let requested: Promise<GPUDevice> | undefined;
  const getDevice = (): Promise<GPUDevice> => (requested ??= requestDevice());
  return {
    async solve(problem, wanted) {
      const device = await getDevice();
      const solver = namesEquation(problem)
        ? await (await import('../saddle/index.ts')).createSolver(device, problem)
        : await createSolver(device, problem);
      try {
        const report = await solver.solve({ signal: this.signal, onProgress: this.emit });
        return report.converged || wanted.unconverged ? { report, ...(await read(solver, wanted)) } : { report };
      } finally {
        solver.destroy();
      }
    },

    async study(chosen) {
      const [device, { defaultPlan }, { runStudy }] = await Promise.all([
        getDevice(),
        import('../study/plan.ts'),
        import('../study/run.ts'),
      ]);
      const usual = defaultPlan({ ...describeDevice(device), largestCube: largestCubeOn(device) });
      const { sizes = usual.sizes, media = usual.media, repeats = usual.repeats } = chosen;
      return runStudy(device, { sizes, media, repeats }, { signal: this.signal, onProgress: this.emit });
    },

    async deviceInfo() {
      const device = await getDevice();
      const { name, software } = describeDevice(device);
      const stated = REPORTED_LIMITS.filter((limit) => device.limits[limit] !== undefined);
      const limits = Object.fromEntries(stated.map((limit) => [limit, device.limits[limit]]));
      return { adapter: name, software, limits, largestCube: largestCubeOn(device) };
    },
  };
}
