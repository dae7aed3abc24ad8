/** Sets up, solves and draws, away from the page's own thread. */
import { expose, transfer } from 'comlink';
import { requestDevice, type Progress } from '../../../src/index.ts';
import { onDevice } from '../common/on-device.ts';
import { Renderer, type Picture, type Scene, type Shot } from '../render/renderer.ts';
import { solveAny } from './methods.ts';
import type { AnyProblem, Field, Result } from './result.ts';
import { createScene } from './scene.ts';

const ready = requestDevice();
const renderer = ready.then((device) => new Renderer(device));
let scene: Scene | undefined;
let solving: AbortController | undefined;

function replaceScene(next: Scene): void {
  scene?.values.destroy();
  scene?.marks.destroy();
  scene = next;
}

/** Leaves the first field ready to draw. */
function solve(problem: AnyProblem, onProgress: (progress: Progress) => void): Promise<Result> {
  const { signal } = (solving = new AbortController());
  return onDevice(ready, async (device) => {
    const outcome = await solveAny(device, problem, { signal, onProgress: (progress) => void onProgress(progress) });
    replaceScene(outcome.scene);
    const arrays = new Set(outcome.result.fields.map(({ values }) => values.buffer));
    return transfer(outcome.result, [...arrays]);
  });
}

const api = {
  solve,
  cancel: (): void => solving?.abort(),
  show: (shape: Pick<Result, 'grid' | 'levelSet'>, field: Field): Promise<void> =>
    onDevice(ready, (device) => replaceScene(createScene(device, shape, field))),
  draw: (shot: Shot, density: number): Promise<Picture> =>
    onDevice(ready, async () => {
      const picture = await (await renderer).draw(scene!, shot, density);
      return transfer(picture, [picture.data]);
    }),
};

export type SolveApi = typeof api;
expose(api);
