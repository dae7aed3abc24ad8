import { readFileSync } from 'node:fs';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { solve as solveScalar, type Problem } from '../../src/index.ts';
import { parseProblem } from '../../src/io/problem-file.ts';
import { checkSaddleProblem } from '../../src/problem/saddle/check.ts';
import { balance } from '../../src/saddle/balance.ts';
import { maskOf } from '../../src/operator/coefficients.ts';
import { cellLattice } from '../../src/problem/grid.ts';
import { sample } from '../../src/problem/sample.ts';
import { Fluid } from '../../src/saddle/fluid.ts';
import type { StokesProblem } from '../../src/saddle/index.ts';
import { RightSide } from '../../src/saddle/right-side.ts';
import { Shape } from '../../src/saddle/shape.ts';
import { npyOf } from '../problem/support.ts';

const flow = { equation: 'stokes', grid: { cells: [16, 16] } };
const soil = { ...flow, equation: 'poroelasticity', time: { end: 1, steps: 2 } };
const cube = { grid: { cells: [4, 4, 4] } };
const read = (path: string): string => readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');

/** All that happens to a flow's data before they reach the GPU. */
function warningsOf(problem: object): string[] {
  const shape = new Shape(checkSaddleProblem(problem));
  const { solid, grid } = shape.problem;
  const fluid = new Fluid(shape, solid && maskOf(sample(solid, cellLattice(grid)), grid));
  return balance(shape, fluid, new RightSide(shape, fluid, 0), 1e-8);
}

test.each([
  [{ ...flow, equation: 'stoke' }, 'equation', 'Did you mean'],
  [{ ...flow, grid: { cells: [8] }, force: [1, 0] }, 'grid.cells', '1D'],
  [{ ...flow, beta: 1 }, 'beta', 'unknown key'],
  [{ ...flow, time: soil.time }, 'time', 'unknown key'],
  [{ ...flow, viscosity: 0 }, 'viscosity', 'above 0'],
  [{ ...flow, viscosity: '1 + x' }, 'viscosity', 'uniform'],
  [{ ...flow, force: [1] }, 'force', 'one component for each axis'],
  [{ ...flow, force: ['1/x', 0] }, 'force[0]', 'finite'],
  [{ ...flow, force: [new Float64Array(3), 0] }, 'force[0]', 'needs 256'],
  [{ ...flow, exact: { w: 0 } }, 'exact.w', 'unknown key'],
  [{ ...flow, boundary: { x: {} } }, 'boundary.x', 'is empty'],
  [{ ...flow, boundary: { x: 'outflow' } }, 'boundary.x', '{ "pressure": 0 } for an outflow'],
  [{ ...flow, boundary: { x: { slip: false } } }, 'boundary.x.slip', 'expected true'],
  [{ ...flow, boundary: { x: { slip: true, pressure: 0 } } }, 'boundary.x', 'exclude each other'],
  [{ ...flow, boundary: { xMin: 'periodic' } }, 'boundary.xMin', 'Make both periodic'],
  [{ ...flow, boundary: { xMin: { velocity: [2, 0] } } }, 'boundary', 'net inflow of 2.00 in a closed box'],
  [{ ...flow, solid: 'abs(x - 0.5) < 0.1', boundary: { x: { velocity: [1, 0] } } }, 'boundary', 'no open side'],
  [{ ...flow, force: [0, 1], boundary: { default: 'periodic' } }, 'force', 'along y, where no wall and no solid'],
  [{ ...flow, force: [1, 0], solid: 'x > 2', boundary: { x: 'periodic', y: { slip: true } } }, 'force', 'along x'],
  [{ ...flow, ...cube, solver: { relaxation: 'box-line' } }, 'solver.relaxation', 'in 3D'],
  [{ ...flow, solid: 'x < 0.2', solver: { relaxation: 'distributive-line' } }, 'solver.relaxation', 'with solids'],
  [{ ...flow, ...cube, layout: 'collocated' }, 'layout', 'in 3D'],
  [{ ...flow, layout: 'collocated', boundary: { xMax: { pressure: 0 } } }, 'layout', 'xMax'],
  [{ ...flow, layout: 'collocated', solver: { relaxation: 'distributive' } }, 'solver.relaxation', 'collocated'],
  [{ ...flow, solver: { method: 'transformed' } }, 'solver.method', 'staggered'],
  [
    { ...flow, layout: 'collocated', solver: { method: 'transformed', relaxation: 'box' } },
    'solver.relaxation',
    'scalar',
  ],
  [{ ...flow, solver: { krylov: 'cg' } }, 'solver.krylov', 'fgmres'],
  [{ ...soil, time: undefined }, 'time', 'is missing'],
  [{ ...soil, solid: 1 }, 'solid', 'unknown key'],
  [{ ...soil, mu: -1 }, 'mu', 'resists shear'],
  [{ ...soil, lambda: -0.7 }, 'lambda', 'bulk modulus'],
  [{ ...soil, lambda: Infinity }, 'lambda', 'finite'],
  [{ ...soil, mobility: 0 }, 'mobility', 'above 0'],
  [{ ...soil, boundary: { x: { pressure: 0, flux: 0 } } }, 'boundary.x', 'exclude each other'],
  [{ ...soil, boundary: { default: { traction: [0, 0] }, xMin: { slip: true } } }, 'boundary', 'along y'],
  [{ ...soil, boundary: { default: { flux: 0 } } }, 'boundary', 'every side is sealed'],
])('case %# is refused by name', (problem, field, words) => {
  expect(() => warningsOf(problem)).toThrow(
    expect.objectContaining({ field, message: expect.stringContaining(words) }),
  );
});

test('an imbalance that only comes of sampling is removed, with a warning', () => {
  const boundary = { xMin: { velocity: ['6*y*(1 - y)', 0] }, xMax: { velocity: [1, 0] } };
  // The midpoint rule overrates the parabola by h²/2.
  expect(warningsOf({ ...flow, boundary })).toEqual([expect.stringContaining('inflow of 0.00195')]);
  expect(
    warningsOf({
      ...flow,
      boundary: { default: { velocity: ['sin(pi*x)', 'y*(1 - y)'] }, yMax: { velocity: [1, 0] } },
    }),
  ).toEqual([]);
});

test('the main entry points to the subpath, and carries none of it', async () => {
  await expect(solveScalar(flow as Problem)).rejects.toThrow(/^equation: .*"vcycle\/saddle"/);
  const { metafile } = buildSync({
    entryPoints: ['src/index.ts'],
    bundle: true,
    write: false,
    metafile: true,
    format: 'esm',
  });
  expect(Object.keys(metafile.inputs).filter((path) => path.includes('saddle'))).toEqual([]);
});

test('a problem file may quote numbers, and name arrays for cells and for sides', async () => {
  const problem = { ...flow, grid: { cells: [3, 2] }, viscosity: '2', force: [{ file: 'cells.npy' }, 0] };
  const text = JSON.stringify({ ...problem, boundary: { yMax: { velocity: [{ file: 'side.npy' }, 0] } } });
  const readFile = async (path: string) => npyOf(path === 'side.npy' ? [3] : [2, 3]);
  expect(await parseProblem<StokesProblem>(text, { readFile })).toMatchObject({
    viscosity: 2,
    force: [{ length: 6 }, 0],
    boundary: { yMax: { velocity: [{ length: 3 }, 0] } },
  });
  await expect(parseProblem(text.replace('yMax', 'xMax'), { readFile })).rejects.toThrow('xMax needs (ny,)');
});

const schema = JSON.parse(read('problem.schema.json'));
const validate = new Ajv2020({ strict: true }).compile(schema);

test('the schema tells the equations apart', () => {
  expect([flow, soil, { ...flow, beta: 1 }, { ...soil, mu: 0 }].map((problem) => validate(problem))).toEqual([
    true,
    true,
    false,
    false,
  ]);
});

test.each(['permeability', 'stokes-cavity', 'footing'])(
  'the schema and the reader accept the example %s',
  async (name) => {
    const text = read(`examples/${name}.json`);
    expect(validate(JSON.parse(text))).toBe(true);
    expect(await parseProblem(text)).toHaveProperty('equation');
  },
);
