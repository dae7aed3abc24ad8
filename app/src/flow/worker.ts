/** Runs the Navier–Stokes example, a frame at each call. */
import { expose } from 'comlink';
import { readFloats } from '../../../examples/flow/kernel.ts';
import { Simulation, type Scene } from '../../../examples/flow/simulation.ts';
import { requestDevice } from '../../../src/index.ts';
import { onDevice } from '../common/on-device.ts';
import { paint, vorticityOf } from './pictures.ts';
import { STEPS_PER_FRAME, type Frame, type FrameRequest } from './tunnel.ts';

const ready = requestDevice();
let simulation: Simulation | undefined;
let time = 0;

async function advance(
  device: GPUDevice,
  running: Simulation,
  { method, target, tracer }: FrameRequest,
): Promise<Frame> {
  Object.assign(running, { method, target });
  const start = performance.now();
  for (let step = 0; step < STEPS_PER_FRAME; step++) running.step();
  await device.queue.onSubmittedWorkDone();
  const ms = performance.now() - start;
  time += STEPS_PER_FRAME * running.timeStep;

  const { fields, scene } = running;
  const [solid, divergence, ...traced] = await Promise.all(
    [fields.solid, fields.divergence, ...(tracer === 'dye' ? [fields.dye] : [fields.u, fields.v])].map((field) =>
      readFloats(device, field),
    ),
  );
  const shown = tracer === 'dye' ? traced[0] : vorticityOf(traced[0], traced[1], scene.cells);
  const magnitudes = divergence.map((value) => Math.log10(Math.abs(value)));
  return {
    flow: paint(tracer, shown, solid, scene.cells[0]),
    divergenceMap: paint('divergence', magnitudes, solid, scene.cells[0]),
    divergence: Math.sqrt(divergence.reduce((sum, value) => sum + value * value, 0) / divergence.length),
    ms,
    time,
  };
}

const api = {
  start: (scene: Scene): Promise<void> =>
    onDevice(ready, async (device) => {
      simulation?.destroy();
      simulation = await Simulation.create(device, scene);
      time = 0;
    }),
  frame: (request: FrameRequest): Promise<Frame> => onDevice(ready, (device) => advance(device, simulation!, request)),
};

export type FlowApi = typeof api;
expose(api);
