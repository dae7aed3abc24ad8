/** The package as a user gets it: packed, and installed into an empty folder. */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import type { Browser } from 'puppeteer-core';
import { build, createServer, preview } from 'vite';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { ISOLATION_HEADERS } from '../../src/cli/serve-files.ts';
import { launchChrome } from '../app/browser.ts';

const folder = mkdtempSync(join(tmpdir(), 'vcycle-user-'));
const run = (command: string, ...args: string[]): string =>
  execFileSync(command, args, { cwd: folder, encoding: 'utf8' });
const write = (name: string, text: string): void => writeFileSync(join(folder, name), text);

beforeAll(() => {
  const tarball = run('npm', 'pack', '--silent', '--ignore-scripts', resolve('.')).trim().split('\n').at(-1)!;
  write('package.json', '{ "type": "module" }');
  run('npm', 'install', '--silent', '--no-audit', '--no-fund', '--prefer-offline', `./${tarball}`);
  write('main.ts', /```ts\n([^]*?)```/.exec(readFileSync('README.md', 'utf8'))![1]);
});
afterAll(() => rmSync(folder, { recursive: true, force: true }));

test.for(['wasm', 'webgpu'])('the command line solves on %s', (backend) => {
  const flags = ['--cells', '16,16,16', '--backend', backend, '--json'];
  const report = JSON.parse(run('npx', 'vcycle', 'solve', resolve('examples/poisson.json'), ...flags));
  expect(report).toMatchObject({ converged: true, backend });
  expect(report.error.max).toBeLessThan(4e-3);
});

test('the command line draws a study', () => {
  run('npx', 'vcycle', 'bench', '--backend', 'wasm', '--sizes', '8', '--media', 'uniform', '--out', 'study.svg');
  expect(readFileSync(join(folder, 'study.svg'), 'utf8')).toContain('Solve time');
});

/** −∇²u = 1 in the unit cube has 0.0562 at its centre. The grid is large enough to be split over threads. */
const PROGRAM = `
  import { createSolver, solve } from 'vcycle';
  import * as saddle from 'vcycle/saddle';

  globalThis.solveCube = async (options) => {
    const { values, report } = await solve({ grid: { cells: [48, 48, 48] }, source: 1 }, options);
    return { ...report, largest: values.reduce((a, b) => Math.max(a, b)) };
  };
  globalThis.solveSlit = async () => {
    const slit = { equation: 'stokes', grid: { cells: [8, 16] }, force: [8, 0], boundary: { x: 'periodic' } };
    return (await saddle.solve(slit)).fields.u[64];
  };
  globalThis.keepSolver = () => createSolver({ backend: 'wasm', threads: 2 }, { grid: { cells: [64, 64, 64] }, source: 1 });`;

const solvedCube = (expected: object) => ({ converged: true, largest: expect.closeTo(0.0562, 3), ...expected });

test('a Node program solves on threads, and ends with its solver still alive', () => {
  const ending = 'await (await keepSolver()).solve(); console.log(JSON.stringify(await solveCube({ threads: 2 })));';
  write('node.js', PROGRAM + ending);
  const output = execFileSync(process.execPath, ['node.js'], { cwd: folder, encoding: 'utf8', timeout: 120_000 });
  expect(JSON.parse(output)).toMatchObject(solvedCube({ backend: 'wasm', adapter: 'WebAssembly SIMD, 2 threads' }));
});

test("the README's program passes a strict type check", () => {
  const flags = ['--noEmit', '--strict', '--module', 'nodenext', '--target', 'es2022', '--skipLibCheck'];
  expect(run(process.execPath, resolve('node_modules/typescript/bin/tsc'), ...flags, 'main.ts')).toBe('');
});

test('Vite bundles it with nothing from Node', async () => {
  write('index.html', '<script type="module" src="./main.ts"></script>');
  await build({ root: folder, configFile: false, logLevel: 'silent' });
  const assets = join(folder, 'dist/assets');
  const code = readdirSync(assets)
    .map((name) => readFileSync(join(assets, name), 'utf8'))
    .join('');
  expect(code).toContain('@compute');
  // WebAssembly's threads name Node's modules in calls that only Node makes, which no bundler follows.
  expect(code.match(/\b(from|import|require)\s*\(?\s*["'`]node:|browser-external/g)).toBeNull();
});

describe.each(['build', 'dev server'])("a page from Vite's %s", (mode) => {
  const config = { root: folder, configFile: false, logLevel: 'silent' } as const;
  let browser: Browser;

  beforeAll(async () => {
    write('page.js', PROGRAM);
    write('index.html', '<link rel="icon" href="data:,"><script type="module" src="./page.js"></script>');
    if (mode === 'build') await build(config);
    browser = await launchChrome(folder);
    return () => browser.close();
  });

  /** Gives the value of `call`, how many workers the page has started, and the code that it has loaded. */
  async function inPage(headers: Record<string, string>, call: string) {
    const address = { host: '127.0.0.1', port: 0, headers };
    const server = await (mode === 'build'
      ? preview({ ...config, preview: address })
      : (await createServer({ ...config, server: address })).listen());
    const page = await browser.newPage();
    try {
      let workers = 0;
      const scripts: Promise<string>[] = [];
      page.on('workercreated', () => workers++);
      page.on('response', (response) => response.url().startsWith('http') && scripts.push(response.text()));
      await page.goto(server.resolvedUrls!.local[0]);
      await page.waitForFunction('globalThis.solveCube');
      return { value: await page.evaluate(call), workers, code: (await Promise.all(scripts)).join('') };
    } finally {
      await page.close();
      await server.close();
    }
  }

  test('passes over a software adapter, and has threads where it is isolated', async () => {
    const { value, workers, code } = await inPage(ISOLATION_HEADERS, 'solveCube({ threads: 2 })');
    expect(value).toMatchObject(solvedCube({ backend: 'wasm', adapter: 'WebAssembly SIMD, 2 threads' }));
    expect(workers).toBeGreaterThan(0);
    expect(code.includes('Atomics.')).toBe(true);
  });

  test('has one thread elsewhere', async () => {
    const { value, workers } = await inPage({}, 'Promise.all([solveCube({ threads: 2 }), solveSlit()])');
    expect(value).toMatchObject([solvedCube({ adapter: 'WebAssembly SIMD, 1 thread' }), expect.closeTo(1, 6)]);
    expect(workers).toBe(0);
  });

  test('solves where its policy forbids workers', async () => {
    const policy = "script-src 'self' 'wasm-unsafe-eval'; worker-src 'none'";
    const { value } = await inPage(
      { ...ISOLATION_HEADERS, 'Content-Security-Policy': policy },
      'solveCube({ threads: 2 })',
    );
    expect(value).toMatchObject(solvedCube({ backend: 'wasm' }));
  });

  test('runs on WebGPU where its policy forbids WebAssembly, and loads none of that code', async () => {
    const call = `Promise.all([solveCube(), solveCube({ backend: 'wasm' }).catch((error) => error.message)])`;
    const { value, code } = await inPage({ 'Content-Security-Policy': "script-src 'self'" }, call);
    expect(value).toMatchObject([
      solvedCube({ backend: 'webgpu' }),
      expect.stringMatching(/^backend: .*wasm-unsafe-eval/),
    ]);
    expect(code.includes('Atomics.')).toBe(false);
  });
});
