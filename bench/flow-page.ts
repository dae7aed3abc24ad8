/** In the page: a uniform stream past a sphere, projected from p = 0 by multigrid and by Jacobi sweeps. */
import { JacobiProjection } from '../examples/flow/jacobi.ts';
import { createFloats, readFloats } from '../examples/flow/kernel.ts';
import { createProjection } from '../src/flow/index.ts';
import { createSolver, requestDevice } from '../src/index.ts';

type Recording = (encoder: GPUCommandEncoder) => void;

/** A method's time, and the share of the divergence that it leaves. */
export interface Outcome {
  ms: number;
  left: number;
}

const TIMED_RUNS = 3;

function sphereIn(n: number): Float32Array<ArrayBuffer> {
  const centreOf = (step: number): number => ((Math.floor(step) % n) + 0.5) / n;
  return Float32Array.from({ length: n ** 3 }, (_, cell) =>
    Number(Math.hypot(centreOf(cell) - 0.4, centreOf(cell / n) - 0.5, centreOf(cell / n / n) - 0.5) < 0.2),
  );
}

/** u = 1, and 0 on the faces of solid cells. */
function streamPast(solid: Float32Array, n: number): Float32Array<ArrayBuffer> {
  const u = new Float32Array((n + 1) * n * n).fill(1);
  solid.forEach((isSolid, cell) => {
    const face = cell + Math.floor(cell / n);
    if (isSolid) u.fill(0, face, face + 2);
  });
  return u;
}

/** Measured on the host, so that both methods have one judge. */
function divergenceNorm([u, v, w]: Float32Array[], n: number): number {
  let squares = 0;
  for (let cell = 0; cell < n ** 3; cell++) {
    const [x, y] = [cell + Math.floor(cell / n), cell + n * Math.floor(cell / n / n)];
    squares += (u[x + 1] - u[x] + v[y + n] - v[y] + w[cell + n * n] - w[cell]) ** 2;
  }
  return Math.sqrt(squares);
}

async function run(device: GPUDevice, record: Recording): Promise<number> {
  const start = performance.now();
  const encoder = device.createCommandEncoder();
  record(encoder);
  device.queue.submit([encoder.finish()]);
  await device.queue.onSubmittedWorkDone();
  return performance.now() - start;
}

/** The least of several runs, after one that compiles. Each follows `prepare`, which is not timed. */
async function time(device: GPUDevice, record: Recording, prepare: Recording = () => {}): Promise<number> {
  const times = [];
  for (let attempt = 0; attempt <= TIMED_RUNS; attempt++) {
    await run(device, prepare);
    times.push(await run(device, record));
  }
  return Math.min(...times.slice(1));
}

export async function projectPastSphere(
  n: number,
  cycles: number,
): Promise<{
  fixed: Outcome;
  moving: Outcome;
  jacobi: Outcome & { sweeps: number };
  updateMs: number;
  twoCyclesMs: number;
}> {
  const device = await requestDevice();
  const cells = [n, n, n];
  const mask = sphereIn(n);
  const initial = [streamPast(mask, n), ...[1, 2].map(() => new Float32Array((n + 1) * n * n))];
  const velocity = initial.map((values) => createFloats(device, 'velocity', values.length));
  const [solid, density] = [mask, mask.map(() => 1)].map((values) => {
    const buffer = createFloats(device, 'cells', values.length);
    device.queue.writeBuffer(buffer, 0, values);
    return buffer;
  });

  async function outcomeOf(record: Recording, reset: Recording): Promise<Outcome> {
    const ms = await time(device, record, (encoder) => {
      velocity.forEach((buffer, axis) => device.queue.writeBuffer(buffer, 0, initial[axis]));
      reset(encoder);
    });
    const projected = await Promise.all(velocity.map((buffer) => readFloats(device, buffer)));
    return { ms, left: divergenceNorm(projected, n) / divergenceNorm(initial, n) };
  }

  const boundary = { xMin: 'inflow', xMax: 'outflow' } as const;
  const projection = await createProjection(device, { grid: { cells }, layout: 'staggered', boundary, solid: mask });
  const multigrid = (count: number): Promise<Outcome> =>
    outcomeOf(
      (encoder) => projection.encode(encoder, { velocity, cycles: count }),
      (encoder) => encoder.clearBuffer(projection.pressure),
    );
  const fixed = await multigrid(cycles);
  await run(device, (encoder) => projection.encodeUpdate(encoder, { solid }));
  const moving = await multigrid(cycles);
  // The difference leaves out the divergence, the gradient, and the start and end of the solve.
  const twoCyclesMs = (await multigrid(cycles + 2)).ms - moving.ms;
  const updateMs = await time(device, (encoder) => projection.encodeUpdate(encoder, { solid, density }));

  // Jacobi gets at least the time of the slower of the two projections.
  const budget = Math.max(fixed.ms, moving.ms);
  const sweeper = new JacobiProjection(device, { cells, outflow: true, velocity, solid });
  let jacobi = { ms: 0, left: 1, sweeps: 0 };
  while (jacobi.ms < budget) {
    const sweeps = jacobi.sweeps === 0 ? 20 : 2 * Math.ceil((0.55 * jacobi.sweeps * budget) / jacobi.ms);
    const outcome = await outcomeOf(
      (encoder) => sweeper.encode(encoder, sweeps),
      (encoder) => sweeper.encodeReset(encoder),
    );
    jacobi = { ...outcome, sweeps };
  }
  device.destroy();
  return { fixed, moving, jacobi, updateMs, twoCyclesMs };
}

function countDispatches(encoder: GPUCommandEncoder, record: Recording): number {
  const { prototype } = GPUComputePassEncoder;
  const { dispatchWorkgroups } = prototype;
  let count = 0;
  prototype.dispatchWorkgroups = () => void count++;
  try {
    record(encoder);
    return count;
  } finally {
    prototype.dispatchWorkgroups = dispatchWorkgroups;
  }
}

/** What one more cycle adds to `encode`, its Krylov step included, before and after a recorded update. */
export async function dispatchesInCycle(n: number): Promise<{ uniform: number; updated: number }> {
  const device = await requestDevice();
  const solver = await createSolver(device, { grid: { cells: [n, n, n] } });
  const [source, solution] = ['source', 'solution'].map((label) => createFloats(device, label, n ** 3));
  const encoder = device.createCommandEncoder();
  const count = (cycles: number): number =>
    countDispatches(encoder, () => solver.encode(encoder, { source, solution, cycles }));
  const uniform = count(3) - count(2);
  solver.encodeUpdate(encoder, { solid: source });
  const updated = count(3) - count(2);
  device.destroy();
  return { uniform, updated };
}
