/**
 * The one-phase Stefan problem. Water obeys ∂u/∂t = Δu, the ice is at u = 0, and it recedes at the speed −∂u/∂n, with
 * n pointing into it. Each step moves the front by Adams–Bashforth, then solves BDF2's equation outside the new ice.
 */
import { createSolver } from 'vcycle';

type Planar = (x: number, y: number) => number;

/** The front is given by its distances from the origin along some rays. */
export interface Melting {
  readonly grid: { cells: number[]; min: number[]; max: number[] };
  readonly rays: readonly (readonly [number, number])[];
  /** About the distance from the front, and negative in the ice. */
  levelSet(distances: readonly number[]): Planar;
  /** The temperature of the walls; and at t = 0 that of the water, continued a little way into the ice. */
  temperature(x: number, y: number, t: number): number;
  /** At t = 0, with their rates of change. */
  readonly distances: readonly number[];
  readonly rates: readonly number[];
}

/** In cells. The front must move less than this in two steps. */
const CONTINUED = 3;

/** Resolves to the front's distances at the end. */
export async function melt(
  device: GPUDevice,
  melting: Melting,
  end: number,
  steps: number,
): Promise<readonly number[]> {
  const { grid, rays, temperature } = melting;
  const { cells, min, max } = grid;
  const spacing = cells.map((count, axis) => (max[axis] - min[axis]) / count);
  const centres = Array.from({ length: cells[0] * (cells[1] ?? 1) }, (_, cell) =>
    [cell % cells[0], Math.floor(cell / cells[0])].map((index, axis) =>
      axis < cells.length ? min[axis] + (index + 0.5) * spacing[axis] : 0,
    ),
  );
  const dt = end / steps;
  let { distances, rates } = melting;
  let u: Float64Array = Float64Array.from(centres, ([x, y]) => temperature(x, y, 0));
  let [olderRates, olderU] = [rates, u];

  for (let step = 1; step <= steps; step++) {
    distances = distances.map((distance, ray) => distance + dt * (1.5 * rates[ray] - 0.5 * olderRates[ray]));
    const levelSet = melting.levelSet(distances);
    // The first step has one earlier value, and is backward Euler.
    const weight = step === 1 ? 1 : 1.5;
    const solver = await createSolver(device, {
      grid,
      sigma: weight / dt,
      source: u.map((value, cell) => (weight * value + (weight - 1) * (value - olderU[cell])) / dt),
      boundary: { default: { dirichlet: (x, y) => temperature(x, y, step * dt) } },
      body: { levelSet, dirichlet: 0 },
      solver: { method: 'iim' },
    });
    try {
      const report = await solver.solve();
      if (!report.converged) throw new Error(`Step ${step} did not converge: ${report.reason}.`);
      [olderRates, olderU] = [rates, u];
      const front = await solver.readInterface(
        rays.flatMap(([x, y], ray) => [x * distances[ray], y * distances[ray], 0]),
      );
      rates = rays.map(
        ([x, y], ray) =>
          -front.outside.normalDerivatives[ray] / (x * front.normals[3 * ray] + y * front.normals[3 * ray + 1]),
      );

      // Cells that are about to melt need a past: u goes on into the ice with the slope that it has at the front.
      u = await solver.read();
      const thawing = [...u.keys()].filter(
        (cell) => Number.isNaN(u[cell]) && levelSet(centres[cell][0], centres[cell][1]) > -CONTINUED * spacing[0],
      );
      const { positions, outside } = await solver.readInterface(thawing.flatMap((cell) => [...centres[cell], 0]));
      u = u.map((value) => value || 0);
      thawing.forEach((cell, point) =>
        centres[cell].forEach(
          (part, axis) => (u[cell] += outside.gradients[3 * point + axis] * (part - positions[3 * point + axis])),
        ),
      );
    } finally {
      solver.destroy();
    }
  }
  return distances;
}
