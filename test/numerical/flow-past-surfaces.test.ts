/** A velocity with a body or an interface, against exact solutions and against what a fast flow must keep. */
import { describe, expect, test } from 'vitest';
import type { Problem } from '../../src/index.ts';
import {
  aroundBody,
  BALL,
  conditions,
  cube,
  DROP,
  flows,
  OUTER,
  twoMaterials,
  wave,
  expectSecondOrderOn,
} from '../interface/waves.ts';
import { useGpu } from '../support/gpu.ts';
import { largest, reportOn, solveOn } from '../support/solving.ts';

const gpu = useGpu();
const expectSecondOrder = expectSecondOrderOn.bind(undefined, gpu);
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
