/**
 * Incompressible Navier–Stokes in 2D, on a staggered grid of square cells in a box of height 1. The inflow or the lid
 * has speed 1. Each step advects and diffuses the velocity, and then projects it.
 */
import { createProjection, type Projection } from 'vcycle/flow';
import { JacobiProjection } from './jacobi.ts';
import { createFloats, createKernel, encodeKernels, readFloats, type Kernel } from './kernel.ts';
import { advectionShader, divergenceShader, obstacleShader } from './shaders.ts';

export type Point = readonly [number, number];

export interface Scene {
  /** A wind tunnel from left to right, or a closed box whose lid slides to the right. */
  kind: 'tunnel' | 'cavity';
  cells: readonly [number, number];
  viscosity: number;
  obstacle?: { centre: Point; radius: number };
}

export type PressureMethod = { cycles: number } | { jacobiSweeps: number };

type Fields = Record<'u' | 'v' | 'dye' | 'solid' | 'solidVelocity' | 'divergence', GPUBuffer>;

/** The obstacle follows its target no faster than this. */
const OBSTACLE_SPEED = 1.5;

export class Simulation {
  readonly scene: Scene;
  readonly timeStep: number;
  readonly fields: Fields;
  readonly projection: Projection;
  method: PressureMethod = { cycles: 2 };
  /** Where the obstacle is heading. */
  target: Point;
  readonly #device: GPUDevice;
  readonly #jacobi: JacobiProjection;
  readonly #obstacle: GPUBuffer;
  /** Advection writes the second of each pair from the first. */
  readonly #advected: (readonly [GPUBuffer, GPUBuffer])[];
  readonly #kernels: Record<'drawObstacle' | 'advect' | 'measure', Kernel>;
  #centre: Point;
  #solidsAreStale: boolean;

  static async create(device: GPUDevice, scene: Scene): Promise<Simulation> {
    const { cells, kind } = scene;
    const projection = await createProjection(device, {
      grid: { cells, max: [cells[0] / cells[1], 1] },
      layout: 'staggered',
      boundary: kind === 'tunnel' ? { xMin: 'inflow', xMax: 'outflow' } : {},
    });
    return new Simulation(device, scene, projection);
  }

  private constructor(device: GPUDevice, scene: Scene, projection: Projection) {
    const { cells, viscosity } = scene;
    const [nx, ny] = cells;
    const floats = (label: string, count = nx * ny): GPUBuffer => createFloats(device, label, count);
    this.#device = device;
    this.scene = scene;
    this.projection = projection;
    // Explicit viscosity is stable up to νΔt/h² = 1/4.
    this.timeStep = Math.min(0.5 / ny, 0.2 / (viscosity * ny * ny));
    this.target = this.#centre = scene.obstacle?.centre ?? [0, 0];
    this.#solidsAreStale = scene.obstacle !== undefined;
    this.fields = {
      u: floats('u', (nx + 1) * ny),
      v: floats('v', nx * (ny + 1)),
      dye: floats('dye'),
      solid: floats('solid'),
      solidVelocity: floats('solid velocity', 2 * nx * ny),
      divergence: floats('divergence'),
    };
    const { u, v, dye, solid, solidVelocity, divergence } = this.fields;
    this.#advected = [u, v, dye].map((field) => [field, floats(`next ${field.label}`, field.size / 4)]);
    this.#obstacle = device.createBuffer({ size: 32, usage: GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST });

    const cavity = scene.kind === 'cavity';
    const constants = { cells, cavity, courant: this.timeStep * ny, diffusion: viscosity * this.timeStep * ny * ny };
    const kernel = (code: string, buffers: GPUBuffer[]): Kernel =>
      createKernel(device, code, [this.#obstacle, ...buffers], [(nx + 1) / 8, (ny + 1) / 8]);
    this.#kernels = {
      drawObstacle: kernel(obstacleShader(constants), [solid, solidVelocity]),
      advect: kernel(advectionShader(constants), [u, v, dye, ...this.#advected.map(([, next]) => next)]),
      measure: kernel(divergenceShader(constants), [u, v, divergence]),
    };
    this.#jacobi = new JacobiProjection(device, { cells, outflow: !cavity, velocity: [u, v], solid });
  }

  /** Submits one time step. */
  step(): void {
    const { u, v, solid, solidVelocity } = this.fields;
    const { drawObstacle, advect, measure } = this.#kernels;
    const encoder = this.#device.createCommandEncoder();
    this.#moveObstacle();
    encodeKernels(encoder, [drawObstacle, advect]);
    for (const [field, next] of this.#advected) encoder.copyBufferToBuffer(next, 0, field, 0, field.size);

    if ('jacobiSweeps' in this.method) {
      this.#jacobi.encode(encoder, this.method.jacobiSweeps);
    } else {
      if (this.#solidsAreStale) this.projection.encodeUpdate(encoder, { solid });
      this.#solidsAreStale = false;
      this.projection.encode(encoder, { velocity: [u, v], solidVelocity, cycles: this.method.cycles });
    }

    encodeKernels(encoder, [measure]);
    this.#device.queue.submit([encoder.finish()]);
  }

  /** The root mean square of ∇·u over the box, after the last step. */
  async readDivergence(): Promise<number> {
    const values = await readFloats(this.#device, this.fields.divergence);
    return Math.sqrt(values.reduce((sum, value) => sum + value * value, 0) / values.length);
  }

  destroy(): void {
    const buffers = [...Object.values(this.fields), ...this.#advected.flat(), this.#obstacle];
    for (const resource of [...buffers, this.#jacobi, this.projection]) resource.destroy();
  }

  #moveObstacle(): void {
    if (!this.scene.obstacle) return;
    const { radius } = this.scene.obstacle;
    const [nx, ny] = this.scene.cells;
    // A gap of two cells keeps the obstacle from sealing off fluid that would then have nowhere to go.
    const margin = radius + 2 / ny;
    const way = [nx / ny, 1].map(
      (length, axis) => Math.max(margin, Math.min(length - margin, this.target[axis])) - this.#centre[axis],
    );
    const distance = Math.hypot(...way);
    const share = Math.min(1, (OBSTACLE_SPEED * this.timeStep) / distance);
    this.#centre = [this.#centre[0] + share * way[0], this.#centre[1] + share * way[1]];
    this.#solidsAreStale ||= distance > 0;
    const velocity = way.map((length) => (share * length) / this.timeStep);
    const values = [...this.#centre.map((position) => position * ny), ...velocity, radius * ny];
    this.#device.queue.writeBuffer(this.#obstacle, 0, new Float32Array(values));
  }
}
