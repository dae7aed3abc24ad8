import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { findBrowser } from '../../harness/browser/find.ts';
import { browserFlags, mayHaveGpu } from '../../harness/browser/flags.ts';

const folder = mkdtempSync(join(tmpdir(), 'vcycle-test-'));
afterAll(() => rmSync(folder, { recursive: true }));

function program(name: string): string {
  const path = join(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, '', { mode: 0o755 });
  return path;
}

test('finds Chrome before Edge, and CHROME_PATH before both', () => {
  const env = { PATH: folder };
  expect(findBrowser(env, 'linux')).toBeUndefined();
  const edge = program('microsoft-edge');
  expect(findBrowser(env, 'linux')?.path).toBe(edge);
  const chrome = program('google-chrome');
  expect(findBrowser(env, 'linux')?.path).toBe(chrome);
  expect(findBrowser({ ...env, CHROME_PATH: edge }, 'linux')?.path).toBe(edge);
});

test('finds Edge on Windows', () => {
  const edge = program('Microsoft/Edge/Application/msedge.exe');
  expect(findBrowser({ 'PROGRAMFILES(X86)': folder }, 'win32')?.path).toBe(edge);
});

test('a CHROME_PATH that is missing or a folder is an error', () => {
  for (const CHROME_PATH of [join(folder, 'missing'), folder]) {
    expect(() => findBrowser({ PATH: folder, CHROME_PATH })).toThrow(/^CHROME_PATH: .* is not a program/);
  }
});

test('on Windows the browser stays in the process that was started', () => {
  expect(browserFlags('software', 'win32')).toContain('--do-not-de-elevate');
  expect(browserFlags('hardware', 'linux')).not.toContain('--do-not-de-elevate');
});

test('the sandbox is off only for root', () => {
  expect(browserFlags('hardware', 'linux', true)).toContain('--no-sandbox');
  expect(browserFlags('hardware', 'linux', false)).not.toContain('--no-sandbox');
});

test.each(['linux', 'darwin', 'win32'] as const)('the first try on %s does not ask for software', (platform) => {
  expect(browserFlags('hardware', platform).join(' ')).not.toContain('swiftshader');
});

test.each([
  ['null', false],
  ['dri/card0', false],
  ['dri/renderD128', true],
  ['nvidia0', true],
  ['dxg', true],
])('with /dev/%s, Linux may have a GPU: %s', (name, expected) => {
  const devices = `dev-${name.replace('/', '-')}`;
  program(join(devices, name));
  expect(mayHaveGpu('linux', join(folder, devices))).toBe(expected);
  expect(mayHaveGpu('darwin', join(folder, devices))).toBe(true);
});
