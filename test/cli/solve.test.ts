import { unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { readNpy, writeNpy } from '../../src/io/npy.ts';
import { sineProblem, workspace } from './workspace.ts';

test('takes an array in, and writes every format', async () => {
  // With β = 2 between u = 1 and u = 0, u = 1 − x and the flux is 2.
  const here = workspace({
    'beta.npy': Buffer.concat(writeNpy(new Float32Array(8 * 6 * 4).fill(2), [4, 6, 8])),
    'p.json': {
      grid: { cells: [8, 6, 4] },
      beta: { file: 'beta.npy' },
      boundary: { default: { neumann: 0 }, xMin: { dirichlet: 1 }, xMax: { dirichlet: 0 } },
    },
    'u.npy': 'an older result',
  });
  const { status, json } = await here.runJson('solve p.json --out u.npy --out u.npz --out u.vti --out U.PNG --fluxes');
  expect(status).toBe(0);
  expect(json).toMatchObject({ converged: true, cells: [8, 6, 4], outputs: ['u.npy', 'u.npz', 'u.vti', 'U.PNG'] });
  expect(json.fluxes.xMax).toBeCloseTo(2, 5);

  const u = readNpy(here.read('u.npy'), 'u');
  expect(u.shape).toEqual([4, 6, 8]);
  u.data.forEach((value, index) => expect(value).toBeCloseTo(1 - ((index % 8) + 0.5) / 8, 6));

  const archive = unzipSync(here.read('u.npz'));
  const shapes = Object.entries(archive).map(([name, bytes]) => [name, readNpy(bytes, name).shape]);
  expect(Object.fromEntries(shapes)).toEqual({
    'u.npy': [4, 6, 8],
    'fluxX.npy': [4, 6, 9],
    'fluxY.npy': [4, 7, 8],
    'fluxZ.npy': [5, 6, 8],
  });
  readNpy(archive['fluxX.npy'], 'fluxX').data.forEach((flux) => expect(flux).toBeCloseTo(2, 5));
  expect(here.read('u.vti').toString('latin1')).toMatch(/Name="flux"[^>]*NumberOfComponents="3"/);
  expect(here.read('U.PNG').toString('latin1', 1, 4)).toBe('PNG');
  expect(here.list()).toEqual(['U.PNG', 'beta.npy', 'p.json', 'u.npy', 'u.npz', 'u.vti']);
  await expect.poll(here.leftovers, { timeout: 20_000 }).toEqual([]);
});

test('prints a summary, with --cells and --tolerance applied', async () => {
  const { status, stdout, stderr } = await workspace({ 'p.json': sineProblem }).run(
    'solve p.json --cells 24,20 --tolerance 1e-11',
  );
  expect(status).toBe(0);
  expect(stdout).toMatch(/^Converged in \d+ iteration.*24 × 20 cells.*Error.*Flux out +xMin/s);
  expect(Number(/Residual +(\S+)/.exec(stdout)?.[1])).toBeLessThanOrEqual(1e-11);
  expect(stderr).toContain('Solving on 24 × 20 cells');
  expect(stderr).not.toContain('\r');
});

test('a run that does not converge warns, writes nothing, and exits with 1', async () => {
  const here = workspace({
    'p.json': {
      grid: { cells: [96, 96] },
      source: 'x',
      boundary: { default: { neumann: 0 } },
      solver: { maxIterations: 1, tolerance: 1e-12 },
    },
    'u.npy': 'an older result',
  });
  const { status, json, stderr } = await here.runJson('solve p.json --out u.npy --out u.vti');
  expect(status).toBe(1);
  expect(json).toMatchObject({ converged: false, reason: 'max-iterations', outputs: [] });
  expect(stderr).toContain(`Warning: ${json.warnings[0]}`);
  expect(stderr).toMatch(/Nothing was written.*--write-unconverged/);
  expect(String(here.read('u.npy'))).toBe('an older result');
  expect(here.list()).toEqual(['p.json', 'u.npy']);
});

test('--write-unconverged writes the last iterate, and still exits with 1', async () => {
  const [grid, solver] = [{ cells: [32, 32] }, { maxIterations: 2, tolerance: 1e-13 }];
  const here = workspace({
    'p.json': { grid, boundary: { default: { dirichlet: 'x' } }, exact: 'x', solver },
    'flow.json': { equation: ' Stokes', grid, boundary: { yMax: { velocity: [1, 0] } }, solver },
  });
  const { status, json, stderr } = await here.runJson('solve p.json --out u.npy --write-unconverged');
  expect(status).toBe(1);
  expect(json).toMatchObject({ converged: false, reason: 'max-iterations', outputs: ['u.npy'] });
  expect(stderr).toContain('u.npy have not converged');
  const errors = Array.from(readNpy(here.read('u.npy'), 'u').data, (u, cell) => Math.abs(u - ((cell % 32) + 0.5) / 32));
  expect(Math.max(...errors) / json.error.max).toBeCloseTo(1, 6);

  expect((await here.run('solve flow.json --out v.vti --write-unconverged')).status).toBe(1);
  expect(here.read('v.vti').toString('latin1')).toContain('Name="velocity"');
});

test('closed pipes do not stop a run', async () => {
  const here = workspace({ 'p.json': sineProblem });
  const { child, finished } = here.start('solve p.json --out u.npy');
  child.stdout.destroy();
  child.stderr.destroy();
  expect((await finished).status).toBe(0);
  expect(here.list()).toContain('u.npy');
});

test('--help and --version succeed', async () => {
  const here = workspace();
  expect(await here.run('--version')).toMatchObject({ status: 0, stdout: expect.stringMatching(/^\d+\.\d+\.\d+\n$/) });
  expect(await here.run('solve --help')).toMatchObject({ status: 0, stdout: expect.stringContaining('--fluxes') });
});
