/** The problems of test/ordinary/cases.ts, each from a file through the built command. */
import { execSync } from 'node:child_process';
import { beforeAll, expect, test } from 'vitest';
import { readNpy } from '../../src/io/npy.ts';
import { workspace } from '../cli/workspace.ts';
import { cases, expectRight, insulated } from '../ordinary/cases.ts';
import { largest, relativeDifference } from '../support/solving.ts';

beforeAll(() => void execSync('npm run build'));

async function solveFile(problem: object, flags = '') {
  const here = workspace({ 'p.json': problem });
  const { status, json, stderr } = await here.runJson(`solve p.json --out u.npy ${flags}`);
  return { status, report: json, stderr, values: Float64Array.from(readNpy(here.read('u.npy'), 'u').data) };
}

test.for(Object.entries(cases))('%s', async ([, entry]) => {
  const { status, report, stderr, values } = await solveFile(entry.problem);
  expect(status).toBe(0);
  expectRight(entry, report, values);
  for (const warning of report.warnings) expect(stderr).toContain(warning);
});

test('a flow that enters by an insulated side at a Péclet number of 50 is right or not converged', async () => {
  const boundary = { default: insulated, xMax: { dirichlet: 1 } };
  const problem = { grid: { cells: [64, 8] }, beta: 0.02, velocity: [1, 0], boundary };
  const { status, values } = await solveFile(problem, '--write-unconverged');
  expect(status).toBe(largest(values.map((u) => u - 1)) < 1e-6 ? 0 : 1);
});

test('a velocity of 0 changes nothing', async () => {
  const problem = { grid: { cells: [16, 16] }, beta: 'exp(3*x + y)', boundary: { xMin: { neumann: 1 } } };
  const [still, plain] = [await solveFile({ ...problem, velocity: [0, 0] }), await solveFile(problem)];
  expect(relativeDifference(still.values, plain.values)).toBeLessThan(1e-6);
});

test('a blocked sample has no permeability', async () => {
  const { status, report } = await solveFile({
    equation: 'stokes',
    grid: { cells: [32, 32] },
    force: [1, 0],
    solid: 'abs(x - 0.5) < 0.1',
    boundary: { default: 'periodic' },
  });
  expect([status, report.permeability]).toEqual([0, 0]);
});
