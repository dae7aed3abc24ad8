/** The order of each kind of wall, where β varies across it. */
import { expect, test } from 'vitest';
import type { Problem } from '../../src/index.ts';
import { useGpu } from '../support/gpu.ts';
import { fittedOrder, reportOn } from '../support/solving.ts';

const gpu = useGpu();

const exact = '(sin(2*x + 0.5)*cos(y) + x*y)';
const [uX, uY] = ['(2*cos(2*x + 0.5)*cos(y) + y)', '(x - sin(2*x + 0.5)*sin(y))'];
const beta = 'exp(3*x + y)';
const source = `(-${beta}*(-5*sin(2*x + 0.5)*cos(y) + 3*${uX} + ${uY}))`;

/** From the slope along the outward normal. */
const conditions = {
  dirichlet: () => ({ dirichlet: exact }),
  neumann: (slope: string) => ({ neumann: slope }),
  robin: (slope: string) => ({ robin: { a: 2, b: 0.5, value: `2*${exact} + 0.5*${slope}` } }),
};

/** Each meets the side xMin. */
const DISC = 'hypot(x - 0.03, y - 0.47) - 0.27';
const settings: Record<string, Partial<Problem>> = {
  'the box': {},
  'a body': { body: { levelSet: DISC, dirichlet: exact } },
  'an interface': {
    interface: {
      levelSet: DISC,
      inside: { beta: `4*${beta}`, source: `4*${source}` },
      fluxJump: `-3*${beta}*(${uX}*nx + ${uY}*ny)`,
    },
  },
  'a refined box': { refine: [{ min: [0, 0.25], max: [0.25, 0.75] }] },
  'a flow': { velocity: [-1, 0], source: `${source} - ${uX}` },
};

function problemWith(kind: keyof typeof conditions, n: number, setting: Partial<Problem> = {}): Problem {
  const condition = conditions[kind];
  const boundary = { default: { dirichlet: exact }, xMin: condition(`-${uX}`), yMax: condition(uY) };
  return { grid: { cells: [n, n] }, beta, source, exact, boundary, ...setting };
}

const kinds = Object.keys(conditions) as (keyof typeof conditions)[];
const sizes = [32, 64];

test.for(kinds.flatMap((kind) => Object.keys(settings).map((name) => [kind, name] as const)))(
  'a %s wall is of second order with %s',
  async ([kind, name]) => {
    const errors = [];
    for (const n of sizes) errors.push((await reportOn(gpu, problemWith(kind, n, settings[name]))).error!);
    for (const norm of ['l1', 'max'] as const) {
      const norms = errors.map((error) => error[norm]);
      expect(fittedOrder(sizes, norms), norm).toBeGreaterThanOrEqual(1.9);
    }
  },
);

test('an update takes β at the faces as a setup does, and keeps it when σ changes', async () => {
  const problem = problemWith('robin', 32);
  const errors = await gpu.run(async (lib, device, problem) => {
    const solver = await lib.createSolver(device, { ...problem, beta: '1 + y', sigma: 5 });
    try {
      await solver.update({ beta: problem.beta });
      await solver.update({ sigma: 0 });
      return (await solver.solve()).error!;
    } finally {
      solver.destroy();
    }
  }, problem);
  expect(errors.max / (await reportOn(gpu, problem)).error!.max).toBeCloseTo(1, 3);
});
