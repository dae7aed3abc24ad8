/** The part of `vcycle bench` that runs in the browser. The build bundles it into dist/harness/bench-page.js. */
import type { CallContext } from '../../harness/wire/messages.ts';
import { largestCube } from '../elliptic/capacity.ts';
import { describeDevice, requestDevice } from '../gpu/device.ts';
import { defaultPlan, type Plan } from '../study/plan.ts';
import { runStudy, type StudyProgress } from '../study/run.ts';
import { studySheet } from '../study/sheet.ts';
import type { Study } from '../study/types.ts';

export function plot(studies: Study[]): string {
  return studySheet(studies, document);
}

export async function study(this: CallContext<StudyProgress>, chosen: Partial<Plan>): Promise<Study> {
  const device = await requestDevice();
  const usual = defaultPlan({ ...describeDevice(device), largestCube: largestCube(device.limits) });
  const { sizes = usual.sizes, media = usual.media, repeats = usual.repeats } = chosen;
  return runStudy(
    device,
    { sizes, media, repeats },
    { signal: this.signal, onProgress: (progress) => this.emit(progress) },
  );
}
