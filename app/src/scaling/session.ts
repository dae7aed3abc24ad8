/** The study of this adapter, and the saved ones that are laid over it. */
import { computed, signal } from '@preact/signals';
import { proxy } from 'comlink';
import type { Backend } from '../../../src/gpu/device.ts';
import type { Plan } from '../../../src/study/plan.ts';
import { MAX_STUDY_BYTES, readStudy } from '../../../src/study/read.ts';
import type { StudyProgress } from '../../../src/study/run.ts';
import type { Study } from '../../../src/study/types.ts';
import { Background, wasStopped } from '../common/background.ts';
import { failureOf, type Failure } from '../common/failure.ts';
import type { StudyApi } from './worker.ts';

const worker = new Background<StudyApi>(() => new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' }));

export const own = signal<Study | undefined>(undefined);
export const saved = signal<readonly Study[]>([]);
export const studies = computed(() => [...(own.value?.runs.length ? [own.value] : []), ...saved.value]);
export const activity = signal<{ text: string; done: number } | undefined>(undefined);
export const failure = signal<Failure | undefined>(undefined);

/** What has been measured is kept, however the study ends. */
export async function start(backend: Backend, plan: Plan): Promise<void> {
  let running = true;
  own.value = failure.value = undefined;
  activity.value = { text: 'Measuring a copy', done: 0 };
  function onProgress({ study, medium, size, done }: StudyProgress): void {
    if (!running) return;
    own.value = study;
    activity.value = { text: `Measuring ${medium} on ${size}³ cells`, done };
  }
  try {
    own.value = await worker.call((api) => api.study(backend, plan, proxy(onProgress)));
  } catch (error) {
    if (!wasStopped(error)) failure.value = failureOf(error);
  }
  running = false;
  activity.value = undefined;
  stop();
}

export function stop(): void {
  worker.stop();
}

export async function overlay(files: File[]): Promise<void> {
  failure.value = undefined;
  for (const file of files) {
    try {
      const bytes = new Uint8Array(await file.slice(0, MAX_STUDY_BYTES + 1).arrayBuffer());
      saved.value = [...saved.value, readStudy(file.name, bytes)];
    } catch (error) {
      failure.value = failureOf(error);
    }
  }
}

export function remove(study: Study): void {
  saved.value = saved.value.filter((other) => other !== study);
}
