/** Connects the simulation to the controls of index.html. */
import { requestDevice } from 'vcycle';
import { Simulation, type PressureMethod, type Scene } from './simulation.ts';
import { createView } from './view.ts';

const STEPS_PER_FRAME = 2;

const methods: Record<string, PressureMethod> = { multigrid: { cycles: 2 }, jacobi: { jacobiSweeps: 40 } };

function sceneOf(kind: string, rows: number): Scene {
  return kind === 'cavity'
    ? { kind, cells: [rows, rows], viscosity: 1 / 100 }
    : { kind: 'tunnel', cells: [2 * rows, rows], viscosity: 5e-4, obstacle: { centre: [0.45, 0.48], radius: 0.1 } };
}

/** Resolves to the function that advances and draws one frame. */
export async function start(rows: number): Promise<() => Promise<void>> {
  const device = await requestDevice();
  const canvas = document.querySelector('canvas')!;
  const readout = document.querySelector('output')!;
  const [sceneChoice, methodChoice] = Array.from(document.querySelectorAll('select'));
  let simulation: Simulation | undefined;
  let draw: () => void;
  let reading: Promise<void> | undefined;

  canvas.onpointerdown = canvas.onpointermove = ({ buttons, offsetX, offsetY }) => {
    if (simulation && buttons) simulation.target = [offsetX / canvas.clientHeight, 1 - offsetY / canvas.clientHeight];
  };

  return async () => {
    if (simulation?.scene.kind !== sceneChoice.value) {
      simulation?.destroy();
      simulation = await Simulation.create(device, sceneOf(sceneChoice.value, rows));
      canvas.width = (canvas.height * simulation.scene.cells[0]) / rows;
      draw = createView(device, canvas, simulation);
    }
    simulation.method = methods[methodChoice.value];
    for (let step = 0; step < STEPS_PER_FRAME; step++) simulation.step();
    draw();
    // One reading is under way at a time, and no frame waits for it.
    reading ??= simulation.readDivergence().then((divergence) => {
      readout.value = `Divergence left: ${divergence.toExponential(1)}`;
      reading = undefined;
    });
  };
}
