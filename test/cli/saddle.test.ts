import { unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { readNpy, writeNpy } from '../../src/io/index.ts';
import { manufacturedFlow } from '../saddle/problems.ts';
import { workspace } from './workspace.ts';

const slit = {
  equation: 'stokes',
  grid: { cells: [8, 16] },
  force: [{ file: 'force.npy' }, 0],
  boundary: { x: 'periodic' },
};

test('solves Stokes flow from a file, and writes every format', async () => {
  const force = Buffer.concat(writeNpy(new Float64Array(128).fill(8), [16, 8]));
  const here = workspace({ 'p.json': slit, 'force.npy': force });
  const { status, json } = await here.runJson('solve p.json --out a.npy --out a.npz --out a.vti --out a.png');
  expect(status).toBe(0);
  expect(json.converged).toBe(true);
  const arrays = unzipSync(here.read('a.npz'));
  expect(Object.keys(arrays)).toEqual(['u.npy', 'v.npy', 'p.npy']);
  // Poiseuille's 4y(1 − y), which the scheme exceeds by h², is 1 beside the middle.
  expect(readNpy(arrays['u.npy']).data[8 * 8]).toBeCloseTo(1, 6);
  expect(readNpy(here.read('a.npy'))).toEqual(readNpy(arrays['u.npy']));
  expect(here.read('a.vti').toString('latin1')).toMatch(/Name="velocity" NumberOfComponents="3"[^]*Name="p"/);
  expect(here.read('a.png').toString('latin1', 1, 4)).toBe('PNG');
});

test('converge finds the order of a flow with no exact solution', async () => {
  const here = workspace({ 'p.json': { ...manufacturedFlow([4, 4]), exact: undefined } });
  const { json } = await here.runJson('converge p.json --sizes 12,24,48');
  expect(json.method).toBe('richardson');
  expect(Math.abs(json.runs[2].order.l1 - 2)).toBeLessThan(0.15);
});

test('--fluxes is refused by name', async () => {
  const { status, stderr } = await workspace({ 'p.json': { ...slit, force: [1, 0] } }).run(
    'solve p.json --fluxes --out a.npz',
  );
  expect(status).toBe(2);
  expect(stderr).toMatch(/--fluxes: .*"stokes"/);
});
