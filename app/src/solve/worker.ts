/** Sets up, solves and draws, away from the page's own thread. */
import { expose, transfer } from 'comlink';
import type { Backend } from '../../../src/gpu/device.ts';
import { requestDevice, type Progress } from '../../../src/index.ts';
import { onDevice } from '../common/on-device.ts';
import type { Picture, Shot } from '../render/renderer.ts';
import { deviceEasel, hostEasel, type Easel } from './easel.ts';
import { solveAny } from './methods.ts';
import type { AnyProblem, Field, Result } from './result.ts';

let ready: Promise<GPUDevice | undefined>;
let easel: Easel | undefined;
let solving: AbortController | undefined;

function atEasel<Value>(work: (easel: Easel, device?: GPUDevice) => Promise<Value> | Value): Promise<Value> {
  return onDevice(ready, (device) => work((easel ??= device ? deviceEasel(device) : hostEasel()), device));
}

/** Leaves the first field ready to draw. */
function solve(problem: AnyProblem, backend: Backend, onProgress: (progress: Progress) => void): Promise<Result> {
  const { signal } = (solving = new AbortController());
  const options = { signal, onProgress: (progress: Progress) => void onProgress(progress) };
  return atEasel(async (easel, device) => {
    const result = await solveAny(backend === 'wasm' ? { backend } : device!, problem, options, easel);
    return transfer(result, [...new Set(result.fields.map(({ values }) => values.buffer))]);
  });
}

const api = {
  /** The first call. */
  start: (hasWebGpu: boolean): void => void (ready = hasWebGpu ? requestDevice() : Promise.resolve(undefined)),
  solve,
  cancel: (): void => solving?.abort(),
  show: (shape: Pick<Result, 'grid' | 'levelSet'>, field: Field): Promise<void> =>
    atEasel((easel) => easel.show(shape, field)),
  draw: (shot: Shot, density: number): Promise<Picture> =>
    atEasel(async (easel) => {
      const picture = await easel.draw(shot, density);
      return transfer(picture, [picture.data]);
    }),
};

export type SolveApi = typeof api;
expose(api);
