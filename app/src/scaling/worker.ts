import { expose } from 'comlink';
import { requestDevice } from '../../../src/index.ts';
import type { Plan } from '../../../src/study/plan.ts';
import { runStudy, type StudyProgress } from '../../../src/study/run.ts';
import type { Study } from '../../../src/study/types.ts';
import { onDevice } from '../common/on-device.ts';

const api = {
  study: (plan: Plan, onProgress: (progress: StudyProgress) => void): Promise<Study> =>
    onDevice(requestDevice(), (device) =>
      runStudy(device, plan, { onProgress: (progress) => void onProgress(progress) }),
    ),
};

export type StudyApi = typeof api;
expose(api);
