/**
 * Ordinary problems on which a small residual says nothing of the answer, each with its right value. They are problem
 * files, so that both the library and the command line can run them.
 */
import { expect } from 'vitest';
import type { Problem, Report } from '../../src/index.ts';
import { largest, mean } from '../support/solving.ts';

export interface Case {
  readonly problem: Problem;
  check(report: Report, values: Float64Array): void;
}

export const insulated = { neumann: 0 };
const across = (low: number, high: number) => ({ y: insulated, xMin: { dirichlet: low }, xMax: { dirichlet: high } });
const peak = (values: Float64Array): number => values.reduce((most, value) => Math.max(most, value), -Infinity);
const centre = (cell: number, n: number): number => ((cell % n) + 0.5) / n;

export function expectWithin(actual: number | undefined, expected: number, share: number): void {
  expect(Math.abs(actual! / expected - 1), `${actual} for ${expected}`).toBeLessThan(share);
}

/** A layer of a quarter of the box, in series with the rest. */
function layer(beta: number, level: number, asInterface: boolean): Case {
  const medium = asInterface
    ? { interface: { levelSet: 'x - 0.25', inside: { beta } } }
    : { beta: `x<0.25 ? ${beta} : 1` };
  return {
    problem: { grid: { cells: [64, 64] }, ...medium, boundary: across(level + 1, level) },
    check({ fluxes }) {
      expectWithin(-fluxes.xMin!, 1 / (0.75 + 0.25 / beta), 1e-6);
      expectWithin(fluxes.xMax, 1 / (0.75 + 0.25 / beta), 1e-6);
    },
  };
}

export const cases: Record<string, Case> = {
  'a plate at 300 K cools beside a good conductor': {
    problem: {
      grid: { cells: [64, 8] },
      beta: 'x<0.25 ? 10000 : 1',
      boundary: across(300, 300),
      time: { end: 0.1, steps: 100, initial: '300 + (x<0.25 ? 0 : sin(pi*(x-0.25)/0.75))' },
    },
    check: (_, values) => expectWithin(peak(values) - 300, Math.exp(-0.1 * (Math.PI / 0.75) ** 2), 1e-3),
  },
  'a finely divided rod at 300 K cools': {
    problem: {
      grid: { cells: [10000] },
      boundary: { x: { dirichlet: 300 } },
      time: { end: 0.1, steps: 20, initial: '300 + sin(pi*x)' },
    },
    check: (_, values) => expectWithin(peak(values) - 300, Math.exp(-0.1 * Math.PI ** 2), 2e-4),
  },
  'a film at 297 K warms by 150 µK': {
    problem: {
      grid: { cells: [16, 16], max: [1e-5, 1e-5] },
      beta: 1e-4,
      source: 1e7,
      boundary: { default: insulated },
      time: { end: 1.5e-11, steps: 20, initial: 297 },
    },
    check: (_, values) => values.forEach((value) => expectWithin(value - 297, 1.5e-4, 1e-7)),
  },
  'a penalty of 1e12 holds a region': {
    problem: {
      grid: { cells: [64, 64] },
      sigma: 'x<0.25 ? 1e12 : 0',
      source: 'x<0.25 ? 1e12 : 0',
      boundary: { default: insulated, xMax: { dirichlet: 0 } },
    },
    check(_, values) {
      const errors = values.map((u, cell) => u - Math.min(1, (1 - centre(cell, 64)) / (1 - 0.2421875)));
      expect(largest(errors)).toBeLessThan(1e-6);
    },
  },
  'the flux through a layer of β = 1e8': layer(1e8, 0, false),
  'the flux through a layer of β = 1e12 at 300 K': layer(1e12, 300, false),
  'the flux through an interface to β = 1e8': layer(1e8, 0, true),
  'the flux through an interface to β = 1e12 at 300 K': layer(1e12, 300, true),
  'the flux through a medium of islands': {
    problem: {
      grid: { cells: [64, 64] },
      beta: 'sin(23*x+5*sin(9*y))*cos(19*y+3*x) + 0.3*sin(41*x*y) > 0.25 ? 1e8 : 1',
      boundary: across(1, 0),
    },
    check({ fluxes }) {
      expectWithin(fluxes.xMin, -4.524602, 3e-7);
      expectWithin(fluxes.xMax, 4.524602, 3e-7);
    },
  },
  'what a body at 301 K gives to a shell of β = 1e12 leaves by the sides': {
    problem: {
      grid: { cells: [48, 48] },
      beta: 'hypot(x - 0.5, y - 0.5) < 0.25 || x < 0.125 ? 1e12 : 1',
      body: { levelSet: 'hypot(x - 0.5, y - 0.5) - 0.1', dirichlet: 301 },
      boundary: { default: { dirichlet: 300 } },
    },
    check({ fluxes: { body, ...sides } }) {
      // It lies between those of a ring from the shell to radius 0.375, and of one to the corners.
      expect(-body!).toBeLessThan((2 * Math.PI) / Math.log(0.375 / 0.25));
      expect(-body!).toBeGreaterThan((2 * Math.PI) / Math.log(Math.SQRT1_2 / 0.25));
      expectWithin(4 * mean(Object.values(sides)), -body!, 1e-6);
    },
  },
  'a flow that enters by an insulated side takes the value downstream': {
    problem: {
      grid: { cells: [64, 8] },
      beta: 0.04,
      velocity: [1, 0],
      boundary: { default: insulated, xMax: { dirichlet: 1 } },
    },
    check: (_, values) => expect(largest(values.map((u) => u - 1))).toBeLessThan(1e-6),
  },
  'Neumann sides balance where β varies': {
    problem: {
      grid: { cells: [32, 32] },
      beta: 'exp(3*x)',
      sigma: 0.01,
      source: '-3*exp(3*x) + 0.01*x',
      boundary: { y: insulated, xMin: { neumann: -1 }, xMax: { neumann: 1 } },
    },
    // The midpoint rule misses (3h)²/24 of the source, and σ turns that into a level.
    check: (_, values) => expectWithin(mean(values) - 0.5, ((3 / 32) ** 2 / 24) * (Math.expm1(3) / 0.01), 1e-3),
  },
  'a Neumann side takes β at the face': {
    problem: {
      grid: { cells: [64], min: [0.01], max: [1] },
      beta: 'x',
      boundary: { xMin: { neumann: 100 }, xMax: { dirichlet: 0 } },
    },
    check: ({ fluxes }) => [-fluxes.xMin!, fluxes.xMax].forEach((flux) => expectWithin(flux, 1, 1e-6)),
  },
  'one long step draws a warning': {
    problem: { grid: { cells: [32, 32] }, boundary: across(0, 0), time: { end: 1, steps: 1, initial: 1 } },
    check: ({ warnings }) => expect(warnings).toEqual([expect.stringMatching(/too long: at t = 1 .*time\.steps/)]),
  },
  'one step to 1e12 keeps the mean': {
    problem: {
      grid: { cells: [32, 32] },
      boundary: { default: insulated },
      time: { end: 1e12, steps: 1, initial: 'x*y' },
    },
    check({ warnings }, values) {
      expect(largest(values.map((u) => u - 0.25))).toBeLessThan(1e-9);
      expect(warnings).toEqual([]);
    },
  },
  'σ = 1e-12 sets the level': {
    problem: {
      grid: { cells: [32, 32] },
      sigma: 1e-12,
      source: '3e-12 + 1e-3*cos(pi*x)',
      boundary: { default: insulated },
    },
    check: (_, values) => expectWithin(mean(values), 3, 1e-6),
  },
  'σ = 1e-12 sets the level across a jump': {
    problem: {
      grid: { cells: [64, 64] },
      sigma: 1e-12,
      source: 3e-12,
      interface: { levelSet: 'x - 0.5 - 0.3*(y - 0.5)', jump: 0.7 },
      boundary: { default: insulated },
    },
    check: (_, values) => values.forEach((u) => expectWithin(Math.abs(u - 3), 0.35, 1e-5)),
  },
  'a body with a Robin a of 1e-7 is the only sink': {
    problem: {
      grid: { cells: [32, 32] },
      source: 1,
      body: { levelSet: 'hypot(x - 0.5, y - 0.5) - 0.2', robin: { a: 1e-7, b: 1 } },
      boundary: { default: insulated },
    },
    check({ fluxes }, values) {
      const area = 1 - 0.04 * Math.PI;
      expectWithin(mean(values), area / (1e-7 * 0.4 * Math.PI), 2e-3);
      expectWithin(fluxes.body, area, 1e-3);
    },
  },
  'a slab of β = 1e9 that touches no wall': {
    problem: { grid: { cells: [64, 64] }, beta: 'abs(x - 0.5) < 0.125 ? 1e9 : 1', boundary: across(1, 0) },
    check({ fluxes }, values) {
      expectWithin(fluxes.xMax, 4 / 3, 1e-7);
      expectWithin(values[32], 0.5, 1e-8);
    },
  },
  'names in any case': {
    problem: {
      grid: { cells: [16, 16] },
      sigma: 1,
      source: 3,
      boundary: { x: 'Periodic', y: ' periodic ' },
      solver: { krylov: 'FGMRES', cycle: 'w' },
    } as unknown as Problem,
    check: (_, values) => values.forEach((u) => expectWithin(u, 3, 1e-7)),
  },
  'a round body on cells of 100:1 draws no warning': {
    problem: { grid: { cells: [12, 1200] }, body: { levelSet: 'hypot(x - 0.5, y - 0.5) - 0.3', dirichlet: 1 } },
    check: ({ warnings }) => expect(warnings).toEqual([]),
  },
  'drift into a well': {
    problem: { grid: { cells: [256, 4] }, velocity: ['15*pi*sin(2*pi*x)', 0], boundary: across(1, 1) },
    check(_, values) {
      const boltzmann = (cell: number) => Math.exp(7.5 * (1 - Math.cos(2 * Math.PI * centre(cell, 256))));
      values.forEach((u, cell) => expectWithin(u, boltzmann(cell), 1e-3));
    },
  },
};

/** What the grid or the step cannot resolve, and the warning that must say so. */
const unresolved: Record<string, [Problem, RegExp]> = {
  'a source much narrower than a cell': [
    { grid: { cells: [32, 32] }, source: 'exp(-((x - 0.5)^2 + (y - 0.5)^2)/8e-6)/(8e-6*pi)' },
    /^source has a peak .* near x = 0\.5, y = 0\.5 .* Use more cells/,
  ],
  'a pulse shorter than a step': [
    { grid: { cells: [32, 32] }, source: 'abs(t - 0.46) < 0.001 ? 500 : 0', time: { end: 1, steps: 10 } },
    /^source has a pulse .* near t = 0\.46.* Raise time\.steps/,
  ],
  'a layer of low β thinner than a cell': [
    { grid: { cells: [32, 32] }, beta: 'abs(x - 0.5) < 0.001 ? 1e-4 : 1', boundary: across(1, 0) },
    /^beta has a layer .* near x = 0\.(5|49).* Use more cells along x/,
  ],
  'a wave at a high cell Péclet number': [
    {
      grid: { cells: [64, 8] },
      beta: 1e-6,
      velocity: [1, 0],
      boundary: { default: 'periodic' },
      time: { end: 0.25, steps: 16, initial: '1 + exp(-((x - 0.5)/0.04)^2)' },
    },
    /^velocity smears u near x = .* Péclet number .* Use more cells/,
  ],
  'a wire 1.9 cells wide': [
    { grid: { cells: [32, 32] }, body: { levelSet: 'hypot(x - 0.51, y - 0.48) - 0.95/32', dirichlet: 1 } },
    /^body\.levelSet has .* wire.* near \(0\.[45].* Use more cells/,
  ],
  'inflow through a side with no slope': [
    {
      grid: { cells: [64, 8] },
      beta: 0.1,
      velocity: [1, 0],
      boundary: { default: insulated },
      time: { end: 0.2, steps: 20, initial: '2*(1 - x)' },
    },
    /neumann is 0 on xMin, where the flow enters .* "robin": \{ "a": 1, "b": 0\.1 \}/,
  ],
};
for (const [name, [problem, warning]] of Object.entries(unresolved)) {
  cases[`${name} draws a warning`] = {
    problem,
    check: ({ warnings }) => expect(warnings).toContainEqual(expect.stringMatching(warning)),
  };
}

export function expectRight({ check }: Case, report: Report, values: Float64Array): void {
  expect(report.converged, `${report.reason} after ${report.iterations}`).toBe(true);
  expect(report.errorEstimate).toBeLessThanOrEqual(1e-6);
  check(report, values);
}
