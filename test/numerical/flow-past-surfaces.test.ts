/** A velocity with a body or an interface, against exact solutions and against what a fast flow must keep. */
import { describe, expect, test } from 'vitest';
import type { Problem, Report } from '../../src/index.ts';
import { useGpu } from '../support/gpu.ts';
import { fittedOrder, largest, reportOn, solveOn } from '../support/solving.ts';

const gpu = useGpu();
const RADIUS = 0.43;
const R2 = '((x - 0.06)^2 + (y + 0.03)^2 + z^2)';
const BALL = `sqrt(${R2}) - ${RADIUS}`;
const DROP = 'hypot(x - 0.45, y - 0.25, z) - 0.38';

interface Flow {
  readonly velocity: string[];
  readonly divergence?: string;
}

const flows = {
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

function cube(dimension: number, n: number): Problem['grid'] {
  const filled = (value: number): number[] => Array<number>(dimension).fill(value);
  return { cells: filled(n), min: filled(-1), max: filled(1) };
}

/** A plane wave times a `growth` in time that has a `rate`, with the source that makes it a solution. */
function wave(numbers: number[], beta: number, { velocity, divergence = '0' }: Flow, growth = '1', rate = '0') {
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

const [OUTER, INNER] = [
  [2, 1.5, -1],
  [-1, 2.5, 1.5],
];
const conditions = { Dirichlet: [1, 0], Neumann: [0, 1], Robin: [2, 1] } as const;

function aroundBody(dimension: number, n: number, flow: Flow, [a, b]: readonly number[], levelSet = BALL): Problem {
  const { material, exact, slope } = wave(OUTER.slice(0, dimension), 1, flow);
  return {
    grid: cube(dimension, n),
    ...material,
    velocity: flow.velocity.slice(0, dimension),
    boundary: { default: { dirichlet: exact } },
    body: { levelSet, robin: { a, b, value: `${a}*${exact} + ${b}*${slope}` } },
  };
}

function twoMaterials(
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

async function expectSecondOrder(sizes: number[], problemOf: (n: number) => Problem, mostIterations = 25) {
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

const SIZES = [40, 80];

describe('second order', () => {
  test.for([
    ['along', 'Dirichlet'],
    ['along', 'Neumann'],
    ['along', 'Robin'],
    ['through', 'Dirichlet'],
    ['through', 'Neumann'],
    ['spreading', 'Robin'],
  ] as const)('a flow %s, with a %s body', ([flow, condition]) =>
    expectSecondOrder(SIZES, (n) => aroundBody(2, n, flows[flow], conditions[condition])),
  );

  test('a body that cuts Dirichlet and Robin sides', () =>
    expectSecondOrder(SIZES, (n) => {
      const { exact, slopeAlong } = wave(OUTER.slice(0, 2), 1, flows.through);
      const robin = (nx: string) => ({ robin: { a: 2, b: 1, value: `2*${exact} + ${slopeAlong([nx, '0'])}` } });
      return {
        ...aroundBody(2, n, flows.through, conditions.Robin, '1.13 - hypot(x - 0.02, y)'),
        boundary: { default: { dirichlet: exact }, xMin: robin('-1'), xMax: robin('1') },
      };
    }));

  test('a body with corners, on grid lines', () =>
    expectSecondOrder(SIZES, (n) => aroundBody(2, n, flows.through, [1, 0], 'max(abs(x), abs(y)) - 0.5')));

  test.for([
    ['through', [1, 1]],
    ['through', [1000, 1]],
    ['through', [0.5, 100]],
    ['spreading', [10, 1]],
  ] as const)('a flow %s, with an interface between β = %j', ([flow, betas]) =>
    expectSecondOrder(SIZES, (n) => twoMaterials(2, n, flows[flow], betas)),
  );

  test('an interface that meets a body', () =>
    expectSecondOrder(SIZES, (n) => twoMaterials(2, n, flows.along, [10, 1], { levelSet: DROP, body: BALL })));

  test('a Neumann ball', () => expectSecondOrder([14, 28], (n) => aroundBody(3, n, flows.through, conditions.Neumann)));

  test('a drop in 3D', () => expectSecondOrder([14, 28], (n) => twoMaterials(3, n, flows.through, [10, 1])));

  test('a refined drop on a body', () =>
    expectSecondOrder([16, 32, 64], (n) => ({
      ...twoMaterials(2, n, flows.through, [10, 1], { levelSet: DROP, body: BALL }),
      refine: [{ interface: true, levels: 2 }],
    })));

  test('a drop in time', () =>
    expectSecondOrder(SIZES, (n) => twoMaterials(2, n, flows.through, [10, 1], { time: true }), 40));

  test('arrays on the faces of the base grid, with a refined body', () =>
    expectSecondOrder([16, 32, 64], (n) => {
      const centre = (index: number): number => (2 * index + 1) / n - 1;
      const velocity = [
        Float64Array.from({ length: n * (n + 1) }, (_, face) => 3 + Math.sin(2 * centre(Math.floor(face / (n + 1))))),
        Float64Array.from({ length: n * (n + 1) }, (_, face) => 2 * Math.cos(centre(face % n)) - 1),
      ];
      return {
        ...aroundBody(2, n, flows.through, conditions.Robin),
        velocity,
        refine: [{ interface: true, levels: 1 }],
      };
    }));

  test('the derivatives at a surface are those of u, without the flow', async () => {
    const errors = [];
    for (const n of [32, 64]) {
      for (const problem of [aroundBody(2, n, flows.through, [1, 0]), twoMaterials(2, n, flows.through, [10, 1])]) {
        const { positions, normals, outside } = await gpu.run(async (lib, device, problem) => {
          const solver = await lib.createSolver(device, problem);
          await solver.solve();
          return solver.readInterface().finally(() => solver.destroy());
        }, problem);
        const along = (vectors: Float64Array, at: number): number =>
          OUTER[0] * vectors[3 * at] + OUTER[1] * vectors[3 * at + 1];
        const exactAt = (at: number): number => Math.cos(0.4 + along(positions, at)) * along(normals, at);
        errors.push(largest(outside.normalDerivatives.map((slope, at) => slope - exactAt(at))));
      }
    }
    for (const kind of [0, 1]) expect(errors[2 + kind]).toBeLessThan(Math.min(errors[kind] / 2.5, 0.02));
  });
});

const rangeOf = (values: Float64Array): number[] =>
  [Math.min, Math.max].map((pick) => values.filter(Number.isFinite).reduce((one, other) => pick(one, other)));

describe('what the scheme keeps', () => {
  const drop = { levelSet: DROP, inside: { beta: 0.1 } };

  test.for([
    ['2D', 2, 48, {}],
    ['2D, refined', 2, 24, { refine: [{ interface: true, levels: 2 }] }],
    ['3D', 3, 20, {}],
  ] as const)('a constant stays a constant in %s', async ([, dimension, n, more]) => {
    const { values } = await solveOn(gpu, {
      grid: cube(dimension, n),
      beta: 0.01,
      velocity: ['3 + sin(x)*cos(y + z)', '1 - cos(x)*sin(y + z)', 'sin(x + y)'].slice(0, dimension),
      boundary: { default: { dirichlet: 5 } },
      body: { levelSet: BALL, robin: { a: 1, b: 0.01, value: 5 } },
      interface: drop,
      ...more,
    });
    for (const value of rangeOf(values)) expect(value).toBeCloseTo(5, 5);
  });

  test.for([
    ['slow', 1, {}],
    ['fast', 0.001, {}],
    ['refined', 0.03, { refine: [{ interface: true, levels: 1 }] }],
  ] as const)('the fluxes of a %s flow balance the source', async ([, beta, more]) => {
    const { fluxes, converged } = await reportOn(gpu, {
      grid: cube(2, 32),
      beta,
      source: 2,
      velocity: flows.through.velocity.slice(0, 2),
      boundary: { default: { dirichlet: 'x*y' }, xMax: { neumann: 1 } },
      body: { levelSet: 'x + 0.5*y + 1.21', robin: { a: 3, b: 0.01, value: 'y' } },
      interface: drop,
      solver: { tolerance: 1e-10 },
      ...more,
    });
    // The body takes a triangle from the corner of the box.
    const area = 4 - (0.29 * 0.58) / 2;
    expect(converged).toBe(true);
    expect(Math.abs(fluxes.body!)).toBeGreaterThan(0.1);
    expect(Object.values(fluxes).reduce((sum, flux) => sum + flux)).toBeCloseTo(2 * area, 6);
  });

  test('an insulated body takes nothing from a flow along it, which has no value within', async () => {
    const { fluxes } = await reportOn(gpu, {
      grid: cube(2, 48),
      beta: 0.1,
      velocity: flows.along.velocity.map((part) => `${part} + 0*sqrt(${BALL})`),
      boundary: { default: { dirichlet: 'x + y^2' } },
      body: { levelSet: BALL, neumann: 0 },
    });
    expect(Math.abs(fluxes.body!)).toBeLessThan(1e-5);
  });

  test('a closed flow between insulated cylinders has the solution of zero mean', async () => {
    const { report, values } = await solveOn(gpu, {
      grid: cube(2, 64),
      beta: 0.03,
      source: 'x',
      velocity: ['-y*(1 - 0.16/(x^2 + y^2))', 'x*(1 - 0.16/(x^2 + y^2))'],
      body: { levelSet: 'min(hypot(x, y) - 0.4, 0.93 - hypot(x, y))', neumann: 0 },
    });
    // A half turn changes the sign of the source, and so of u.
    const [least, most] = rangeOf(values);
    expect(report.converged).toBe(true);
    expect(most).toBeGreaterThan(1);
    expect(least).toBeCloseTo(-most, 5);
  });

  const inlet = { default: { dirichlet: 0 }, xMax: { neumann: 0 } };

  test.for([1, 10, 1e4])('a hot cylinder stays in range at a cell Péclet number of %d', async (peclet) => {
    for (const flow of [flows.along, flows.through]) {
      const { report, values } = await solveOn(gpu, {
        grid: cube(2, 64),
        beta: 2 / 32 / peclet,
        velocity: flow.velocity.slice(0, 2),
        boundary: inlet,
        body: { levelSet: BALL, dirichlet: 1 },
      });
      const [least, most] = rangeOf(values);
      expect(report.converged).toBe(true);
      expect(report.iterations).toBeLessThanOrEqual(30);
      expect(least).toBeGreaterThan(-0.05);
      expect(most).toBeLessThan(1.05);
    }
  });

  test.for([1e-1, 1e-6])('a fast flow through a drop of β = %d stays in range', async (beta) => {
    const { report, values } = await solveOn(gpu, {
      grid: cube(2, 64),
      beta: 1e-3,
      velocity: flows.through.velocity.slice(0, 2),
      boundary: { ...inlet, xMin: { dirichlet: 'y > -0.2' } },
      interface: { levelSet: BALL, inside: { beta } },
    });
    const [least, most] = rangeOf(values);
    expect(report.converged).toBe(true);
    expect(report.iterations).toBeLessThanOrEqual(30);
    expect(least).toBeGreaterThan(-0.05);
    expect(most).toBeLessThan(1.05);
  });
});

describe('warnings', () => {
  const layers = (beta: number): Problem => ({
    grid: cube(2, 32),
    velocity: [1, 1],
    interface: { levelSet: 'y - x - 0.03', inside: { beta }, outside: { beta }, jump: 1 },
    boundary: { default: { dirichlet: 'y - x > 0.03' } },
  });

  test('a jump along a fast flow is not taken for smearing', async () => {
    expect((await reportOn(gpu, layers(1e-4))).warnings).toEqual([]);
  });

  test("smearing is judged by each material's own β", async () => {
    const boundary = { default: { dirichlet: 'sin(8*(y - x))' } };
    expect((await reportOn(gpu, { ...layers(1e-4), boundary })).warnings).toEqual([expect.stringContaining('smears')]);
    expect((await reportOn(gpu, { ...layers(1), beta: 1e-4, boundary })).warnings).toEqual([]);
  });

  test('no flow enters through a side that a body covers', async () => {
    const warningsWith = async (levelSet: string) => {
      const problem = { grid: cube(2, 16), velocity: [1, 0], boundary: { xMin: { neumann: 0 } } };
      return (await reportOn(gpu, { ...problem, body: { levelSet, dirichlet: 1 } })).warnings;
    };
    expect(await warningsWith('x + 0.7')).toEqual([]);
    expect(await warningsWith(BALL)).toEqual([expect.stringContaining('where the flow enters')]);
  });
});
