import { expose } from 'comlink';
import type { Backend } from '../../../src/gpu/device.ts';
import type { Plan } from '../../../src/study/plan.ts';
import { runStudy, type StudyProgress } from '../../../src/study/run.ts';
import type { Study } from '../../../src/study/types.ts';
import { onDevice, requestDeviceOf } from '../common/on-device.ts';

const api = {
  study: (backend: Backend, plan: Plan, onProgress: (progress: StudyProgress) => void): Promise<Study> =>
    onDevice(requestDeviceOf(backend), (device) =>
      runStudy(device, plan, { onProgress: (progress) => void onProgress(progress) }),
    ),
};

export type StudyApi = typeof api;
expose(api);
