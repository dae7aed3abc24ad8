/** Which back end a command takes, and what it needs of the machine. */
import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { mayHaveGpu } from '../../harness/browser/flags.ts';
import { readNpy } from '../../src/io/npy.ts';
import { sineProblem, workspace } from './workspace.ts';

const files = { 'p.json': sineProblem, 'cube.json': { grid: { cells: [192, 192, 192] }, source: 1 } };

/** On Linux this hides every browser, and npm, which would download one. Its cache is the folder of the run. */
const withoutBrowser = () => workspace(files, { PATH: '', CHROME_PATH: '', XDG_CACHE_HOME: '.' });
const onLinux = process.platform === 'linux';

test('both back ends give the same solution, each under its own name', async () => {
  const here = workspace(files);
  const wasm = await here.run('solve p.json --backend WASM --threads 3 --out a.npy');
  expect(wasm.stdout).toMatch(/Memory .*\n +Back end +WebAssembly SIMD, 3 threads/);
  expect(wasm.stdout + wasm.stderr).not.toMatch(/GPU|browser/);

  const webgpu = await here.runJson('solve p.json --backend webgpu --out b.npy');
  expect(webgpu.json).toMatchObject({ converged: true, backend: 'webgpu' });
  expect(webgpu.stderr).toContain('Starting the browser');
  const [a, b] = ['a.npy', 'b.npy'].map((name) => readNpy(here.read(name)).data);
  expect(a).toHaveLength(128);
  a.forEach((value, cell) => expect(value).toBeCloseTo(b[cell], 7));
  await expect.poll(here.leftovers, { timeout: 20_000 }).toEqual([]);
});

test('a small problem looks for no browser', async () => {
  const { json, stderr } = await workspace(files, { CHROME_PATH: 'no-such-browser' }).runJson('solve p.json');
  expect(json).toMatchObject({ converged: true, backend: 'wasm' });
  expect(stderr).not.toMatch(/browser/);
});

test.runIf(onLinux)('a machine with no browser downloads none, to solve or to refuse', async () => {
  const here = withoutBrowser();
  const solved = await here.runJson('solve cube.json');
  expect(solved.json).toMatchObject({ converged: true, backend: 'wasm' });
  expect(solved.stderr).not.toMatch(/Downloading|Starting the browser/);
  if (!mayHaveGpu()) {
    const refused = await here.runJson('solve cube.json --cells 600,600,600');
    expect(refused.status).toBe(3);
    expect(refused.json).toMatchObject({
      reason: 'too-large',
      message: expect.stringMatching(/GiB.*--backend webgpu/),
    });
  }
  expect(readdirSync(here.folder).sort()).toEqual(['cube.json', 'p.json']);
});

test('a grid beyond the heap is refused at once on wasm, by solve and by converge', async () => {
  for (const command of ['solve cube.json --cells 600,600,600', 'converge cube.json --sizes 150,300,600']) {
    const { status, json, stderr } = await workspace(files).runJson(`${command} --backend wasm`);
    expect(status).toBe(3);
    expect(json).toMatchObject({ reason: 'too-large', field: 'grid.cells' });
    expect(stderr).not.toContain('Solving');
  }
});

test('converge starts one browser for all its grids', async () => {
  const { json, stderr } = await workspace(files).runJson('converge p.json --sizes 16,32 --backend webgpu');
  expect(json).toMatchObject({ converged: true, backend: 'webgpu' });
  expect(json.runs[1].order.l1).toBeCloseTo(2, 1);
  expect(stderr.match(/Starting the browser/g)).toHaveLength(1);
});

test('info describes the browser, the adapter and WebAssembly', async () => {
  const here = workspace();
  const { status, json } = await here.runJson('info --threads 3');
  expect(status).toBe(0);
  expect(json).toMatchObject({ adapter: expect.not.stringContaining('WebAssembly'), software: expect.any(Boolean) });
  expect(json.browser.version).toMatch(/\d+\.\d+/);
  expect(json.limits.maxStorageBufferBindingSize).toBeGreaterThanOrEqual(4 * json.largestCube ** 3);
  expect(json.largestCube).toBeGreaterThanOrEqual(256);
  expect(json).toMatchObject({ backend: json.software ? 'wasm' : 'webgpu', smallBackend: 'wasm' });
  expect(json.wasm.adapter).toBe('WebAssembly SIMD, 3 threads');
  await expect.poll(here.leftovers, { timeout: 20_000 }).toEqual([]);
});

test.runIf(onLinux)('info works with no browser', async () => {
  const here = withoutBrowser();
  const { status, stdout } = await here.run('info');
  expect(status).toBe(0);
  expect(stdout).toMatch(/Back end +wasm\n.*WebAssembly SIMD.*WebGPU +not available/s);
  const { json } = await here.runJson('info');
  expect(json).toMatchObject({ backend: 'wasm', browser: null, adapter: json.wasm.adapter });
  expect(json.largestCube).toBeGreaterThan(400);
  expect(json.largestCube).toBeLessThan(512);
});
