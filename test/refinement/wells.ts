/** Flows that gather, on the unit box with β = 1. */
import type { Problem } from '../../src/index.ts';

export const insulated = { default: { neumann: 0 } };

/** The velocity down a potential with so many wells along an axis, each of this depth. */
export const drift = (depth: number, axis = 'x', wells = 1): string =>
  `${depth * wells}*pi*sin(${2 * wells}*pi*${axis})`;

/** u = exp(depth·(1 − cos 2πx)/2), between two walls at 1. */
export function well(cells: number[], depth: number): Problem {
  const velocity = cells.map((_, axis) => (axis === 0 ? drift(depth) : 0));
  return { grid: { cells }, velocity, boundary: { ...insulated, x: { dirichlet: 1 } } };
}

/** Each is on n × n cells. */
export const gatherings: Record<string, (n: number) => Problem> = {
  'a well of depth 5': (n) => well([n, n], 5),
  'a well of depth 15': (n) => well([n, n], 15),
  'four wells, fed from one side': (n) => ({
    grid: { cells: [n, n] },
    velocity: [drift(10, 'x', 2), drift(10, 'y', 2)],
    boundary: { ...insulated, xMin: { dirichlet: 1 } },
  }),
  'two closed wells, σ = 0.01': (n) => ({
    grid: { cells: [n, n] },
    velocity: [drift(15, 'x', 2), 0],
    sigma: 0.01,
    source: 'x',
    boundary: insulated,
  }),
  'a well with a swirl': (n) => ({
    grid: { cells: [n, n] },
    velocity: [`${drift(12)} + 100*sin(pi*x)*cos(pi*y)`, `${drift(12, 'y')} - 100*cos(pi*x)*sin(pi*y)`],
    boundary: { default: { dirichlet: 1 } },
  }),
  'a wind against a solid': (n) => ({
    grid: { cells: [n, n] },
    velocity: [1000, 0],
    solid: 'hypot(x - 0.5, y - 0.5) < 0.2',
    source: 1000,
    boundary: { ...insulated, xMin: { dirichlet: 1 } },
  }),
};
