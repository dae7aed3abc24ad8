/** Plane waves as exact solutions round a body and on the two sides of an interface, in a flow. */
import { expect } from 'vitest';
import type { Problem, Report } from '../../src/index.ts';
import type { Gpu } from '../support/gpu.ts';
import { fittedOrder, reportOn } from '../support/solving.ts';

export const RADIUS = 0.43;
export const R2 = '((x - 0.06)^2 + (y + 0.03)^2 + z^2)';
export const BALL = `sqrt(${R2}) - ${RADIUS}`;
export const DROP = 'hypot(x - 0.45, y - 0.25, z) - 0.38';

export interface Flow {
  readonly velocity: string[];
  readonly divergence?: string;
}

export const flows = {
  /** Potential flow round the circle. */
  along: {
    velocity: [
      `2*(1 - ${RADIUS ** 2}*((x - 0.06)^2 - (y + 0.03)^2)/${R2}^2)`,
      `-4*${RADIUS ** 2}*(x - 0.06)*(y + 0.03)/${R2}^2`,
    ],
  },
  through: { velocity: ['3 + sin(2*y + z)', '2*cos(x) - 1', '1 + sin(x + y)'] },
  spreading: { velocity: ['2 + 2*x + sin(y)', 'x*y - 1'], divergence: '2 + x' },
} satisfies Record<string, Flow>;

export function cube(dimension: number, n: number): Problem['grid'] {
  const filled = (value: number): number[] => Array<number>(dimension).fill(value);
  return { cells: filled(n), min: filled(-1), max: filled(1) };
}

/** A plane wave times a `growth` in time that has a `rate`, with the source that makes it a solution. */
export function wave(numbers: number[], beta: number, { velocity, divergence = '0' }: Flow, growth = '1', rate = '0') {
  const phase = `(0.4 + ${numbers.map((number, axis) => `${number}*${'xyz'[axis]}`).join(' + ')})`;
  const slopeAlong = (vector: string[]): string =>
    `${growth}*cos${phase}*(${numbers.map((number, axis) => `${number}*(${vector[axis]})`).join(' + ')})`;
  const exact = `${growth}*sin${phase}`;
  const decay = beta * Math.hypot(...numbers) ** 2;
  return {
    material: { beta, exact, source: `${slopeAlong(velocity)} + (${decay} + ${divergence} + ${rate})*${exact}` },
    exact,
    initial: `sin${phase}`,
    slope: slopeAlong(['nx', 'ny', 'nz']),
    slopeAlong,
  };
}

export const [OUTER, INNER] = [
  [2, 1.5, -1],
  [-1, 2.5, 1.5],
];
export const conditions = { Dirichlet: [1, 0], Neumann: [0, 1], Robin: [2, 1] } as const;

export function aroundBody(
  dimension: number,
  n: number,
  flow: Flow,
  [a, b]: readonly number[],
  levelSet = BALL,
): Problem {
  const { material, exact, slope } = wave(OUTER.slice(0, dimension), 1, flow);
  return {
    grid: cube(dimension, n),
    ...material,
    velocity: flow.velocity.slice(0, dimension),
    boundary: { default: { dirichlet: exact } },
    body: { levelSet, robin: { a, b, value: `${a}*${exact} + ${b}*${slope}` } },
  };
}

export function twoMaterials(
  dimension: number,
  n: number,
  flow: Flow,
  betas: readonly number[],
  { levelSet = BALL, body = '', time = false } = {},
): Problem {
  const [inside, outside] = [INNER, OUTER].map((numbers, side) =>
    wave(numbers.slice(0, dimension), betas[side], flow, ...(time ? ['exp(-t)', '-1'] : [])),
  );
  const dirichlet = `${levelSet} < 0 ? ${inside.exact} : ${outside.exact}`;
  return {
    grid: cube(dimension, n),
    velocity: flow.velocity.slice(0, dimension),
    boundary: { default: { dirichlet } },
    interface: {
      levelSet,
      inside: { ...inside.material, ...(time && { initial: inside.initial }) },
      outside: { ...outside.material, ...(time && { initial: outside.initial }) },
      jump: `${outside.exact} - ${inside.exact}`,
      fluxJump: `${betas[1]}*${outside.slope} - ${betas[0]}*${inside.slope}`,
    },
    ...(body && { body: { levelSet: body, dirichlet } }),
    ...(time && { time: { end: 0.5, steps: n / 8 } }),
  };
}

export async function expectSecondOrderOn(
  gpu: Gpu,
  sizes: number[],
  problemOf: (n: number) => Problem,
  mostIterations = 25,
) {
  const reports: Report[] = [];
  for (const n of sizes) reports.push(await reportOn(gpu, problemOf(n)));
  const orderIn = (norm: 'l1' | 'max'): number =>
    fittedOrder(
      sizes,
      reports.map(({ error }) => error![norm]),
    );
  for (const report of reports) {
    expect(report).toMatchObject({ converged: true, warnings: [] });
    expect(report.iterations).toBeLessThanOrEqual(mostIterations);
  }
  expect(orderIn('l1')).toBeGreaterThan(1.8);
  expect(orderIn('max')).toBeGreaterThan(1.6);
}
