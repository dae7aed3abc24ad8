/** The controls of the flow, and the loop that advances it while it is in view. */
import { batch, signal } from '@preact/signals';
import { Background } from '../common/background.ts';
import { failureOf, type Failure } from '../common/failure.ts';
import { OBSTACLE, tunnel, type Frame, type FrameRequest } from './tunnel.ts';
import type { FlowApi } from './worker.ts';

export type Method = 'Multigrid' | 'Jacobi';

export interface Reading {
  frame: number;
  method: Method;
  divergence: number;
  ms: number;
}

export const KEPT_READINGS = 300;

export const method = signal<Method>('Multigrid');
export const cycles = signal(2);
export const sweeps = signal(40);
export const tracer = signal<FrameRequest['tracer']>('dye');
export const target = signal(OBSTACLE.centre);
export const paused = signal(false);
export const frame = signal<Frame | undefined>(undefined);
export const readings = signal<readonly Reading[]>([]);
export const failure = signal<Failure | undefined>(undefined);

const worker = new Background<FlowApi>(() => new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' }));
/** Of the simulation that the worker holds. */
let startedRows: number | undefined;
let lastLoop = Promise.resolve();

export function restart(): void {
  startedRows = undefined;
  paused.value = false;
}

async function advance(rows: number): Promise<void> {
  const fresh = startedRows !== rows;
  if (fresh) {
    startedRows = rows;
    await worker.call((api) => api.start(tunnel(rows, target.value)));
  }
  const used = method.value;
  const pressure = used === 'Jacobi' ? { jacobiSweeps: sweeps.value } : { cycles: cycles.value };
  const next = await worker.call((api) => api.frame({ method: pressure, target: target.value, tracer: tracer.value }));
  const count = (readings.value.at(-1)?.frame ?? 0) + 1;
  const reading = { frame: count, method: used, divergence: next.divergence, ms: next.ms };
  batch(() => {
    frame.value = next;
    // The first frame waits for the shaders to compile.
    readings.value = fresh ? [] : [...readings.value.slice(1 - KEPT_READINGS), reading];
  });
}

/** Returns the function that stops it. */
export function run(rows: number): () => void {
  let stopped = false;
  failure.value = undefined;
  lastLoop = lastLoop.then(async () => {
    try {
      while (!stopped) await Promise.all([advance(rows), new Promise(requestAnimationFrame)]);
    } catch (error) {
      worker.stop();
      startedRows = undefined;
      failure.value = failureOf(error);
      paused.value = true;
    }
  });
  return () => void (stopped = true);
}
