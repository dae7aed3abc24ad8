/** The projection: the divergence, a recorded solve of −∇·(∇p/ρ) = −∇·u, and u −= ∇p/ρ. */
import { checkCapacity } from '../operator/device-limits.ts';
import type { Solver } from '../solve/types.ts';
import { Runner } from '../gpu/runner.ts';
import { registerShaders } from '../gpu/shader.ts';
import type { Stream } from '../gpu/stream.ts';
import { GpuVectors, VectorPool } from '../gpu/vectors.ts';
import { checkDevice, checkEncodeOptions, checkEncoder, namesBackend } from '../problem/check-calls.ts';
import { unsupported } from '../problem/check-values.ts';
import { createSolver } from '../solver.ts';
import { Cells, sampleCells, type FirstCells } from './cells.ts';
import { checkFields, checkStep } from './check-calls.ts';
import { checkSettings, pressureBox, type Settings } from './settings.ts';
import { shaders } from './shaders.generated.ts';
import { Staging } from './staging.ts';
import type { Projection, ProjectionSettings } from './types.ts';
import { loadVelocity } from './velocity.ts';

interface Parts {
  readonly stream: Stream;
  readonly cells: Cells;
  readonly staging: Staging;
  readonly vectors: GpuVectors;
  readonly source: GPUBuffer;
  readonly pressure: GPUBuffer;
  /** Scalars: the sum of the squared divergences before and after, and the number of cells summed. */
  readonly sums: Record<'before' | 'after' | 'fluidCells', GPUBuffer>;
}

function allocateParts(stream: Stream, settings: Settings, first: FirstCells): Parts {
  const count = settings.grid.cellCount;
  const vectors = new GpuVectors(stream, new VectorPool(stream.memory, count));
  return {
    stream,
    cells: new Cells(stream, settings, first),
    staging: new Staging(stream),
    vectors,
    source: stream.memory.allocate('divergence', 4 * count),
    pressure: stream.memory.allocate('pressure', 4 * count),
    sums: { before: vectors.scalar(NaN), after: vectors.scalar(NaN), fluidCells: vectors.scalar() },
  };
}

/**
 * Sets up the pressure projection of an incompressible flow, on your device. Call `destroy` on the result when done.
 *
 * @example
 * const projection = await createProjection(device, { grid: { cells: [256, 256] }, layout: 'collocated' });
 * projection.encode(encoder, { velocity }); // in each frame, after advection and forces
 */
export async function createProjection(device: GPUDevice, settings: ProjectionSettings): Promise<Projection> {
  if (namesBackend(device)) {
    const feature = 'the projection on "wasm", or on any back end that is chosen by name';
    throw unsupported('device', feature, 'It records into your encoder: pass the GPUDevice that owns that.');
  }
  checkDevice(device);
  const checked = checkSettings(settings);
  checkCapacity(checked.grid, device.limits);
  registerShaders(shaders);
  let solver: Solver | undefined;
  try {
    const runner = await Runner.start(device, async ({ stream }) => {
      const first = await sampleCells(stream, checked);
      solver = await createSolver(device, { ...pressureBox(checked), ...first });
      return allocateParts(stream, checked, first);
    });
    return projectionOn(device, checked, runner, solver!);
  } catch (error) {
    solver?.destroy();
    throw error;
  }
}

function projectionOn({ limits }: GPUDevice, settings: Settings, runner: Runner<Parts>, solver: Solver): Projection {
  const { stream, cells, staging, vectors, source, pressure, sums } = runner.setup;
  return {
    pressure,

    encode(encoder, input) {
      runner.encode('encode', encoder, () => {
        const step = checkStep(input, settings, limits, pressure);
        const solve = checkEncodeOptions(encoder, { source, solution: pressure, cycles: step.cycles }, settings.grid);
        const velocity = loadVelocity(stream, settings, cells, staging, step);
        const divergence = velocity.divergence(source);
        vectors.reduce('flow/divergence', divergence, [sums.before, sums.fluidCells]);
        stream.encodeInto(encoder);
        solver.encode(encoder, solve);
        velocity.subtractGradient(pressure);
        // The solver's residual would miss a net inflow to a closed region, and all that a collocated grid keeps.
        vectors.reduce('flow/divergence', divergence, [sums.after]);
      });
    },

    encodeUpdate(encoder, input) {
      runner.encode('encodeUpdate', encoder, () => {
        checkEncoder(encoder);
        const fields = checkFields(input, settings, limits);
        if (Object.keys(fields).length === 0) return;
        const coefficients = cells.update(fields, staging);
        stream.encodeInto(encoder);
        solver.encodeUpdate(encoder, coefficients);
      });
    },

    async readDivergence() {
      const [before, after, fluidCells] = await runner.snapshot(() => [sums.before, sums.after, sums.fluidCells]);
      const count = Math.max(1, fluidCells);
      return { before: Math.sqrt(before / count), after: Math.sqrt(after / count) };
    },

    destroy() {
      solver.destroy();
      runner.destroy();
    },
  };
}
