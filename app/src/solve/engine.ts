/** The page's side of the worker that solves and draws. */
import { proxy } from 'comlink';
import type { Progress } from '../../../src/index.ts';
import { adapters, solvingAdapter } from '../common/adapter.ts';
import { Background } from '../common/background.ts';
import { failureOf } from '../common/failure.ts';
import type { Picture, Shot } from '../render/renderer.ts';
import type { AnyProblem, Field, Result } from './result.ts';
import type { SolveApi } from './worker.ts';

/** A solve stops at its next iteration, but a setup only with its worker, which takes the compiled shaders along. */
const CANCEL_GRACE_MS = 1000;
const DEVICE_FAILURES = ['device-lost', 'device-error', 'out-of-memory', 'no-adapter'];

const worker = new Background<SolveApi>(
  () => new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' }),
  (api) => api.start(adapters.value.webgpu !== undefined),
);
/** The field that the worker can draw. */
let loaded: Field | undefined;
let lastSolve: Promise<unknown> = Promise.resolve();

function restart(): void {
  loaded = undefined;
  worker.stop();
}

function replaceBrokenDevice(error: unknown): never {
  if (DEVICE_FAILURES.includes(failureOf(error).code)) restart();
  throw error;
}

/** Starts once the solve before it has ended. */
export function solve(
  problem: AnyProblem,
  signal: AbortSignal,
  onProgress: (progress: Progress) => void,
): Promise<Result> {
  const solved = lastSolve.then(async () => {
    signal.throwIfAborted();
    let timer: number | undefined;
    function cancel(): void {
      worker.call((api) => api.cancel()).catch(() => {});
      timer = window.setTimeout(restart, CANCEL_GRACE_MS);
    }
    signal.addEventListener('abort', cancel);
    try {
      const { backend } = solvingAdapter.value!;
      const result = await worker
        .call((api) => api.solve(problem, backend, proxy(onProgress)))
        .catch(replaceBrokenDevice);
      [loaded] = result.fields;
      return result;
    } finally {
      signal.removeEventListener('abort', cancel);
      clearTimeout(timer);
    }
  });
  lastSolve = solved.catch(() => {});
  return solved;
}

export async function draw({ grid, levelSet }: Result, field: Field, shot: Shot, density: number): Promise<Picture> {
  return worker
    .call(async (api) => {
      if (loaded !== field) {
        await api.show({ grid, levelSet }, field);
        loaded = field;
      }
      return api.draw(shot, density);
    })
    .catch(replaceBrokenDevice);
}
