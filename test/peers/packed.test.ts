/** The package as a user gets it: packed, and installed into an empty folder. */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { build } from 'vite';
import { afterAll, beforeAll, expect, test } from 'vitest';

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

test('the command line solves', () => {
  const report = JSON.parse(
    run('npx', 'vcycle', 'solve', resolve('examples/poisson.json'), '--cells', '16,16,16', '--json'),
  );
  expect(report.converged).toBe(true);
  expect(report.error.max).toBeLessThan(4e-3);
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
  expect(code).not.toMatch(/node:\w|browser-external/);
});
