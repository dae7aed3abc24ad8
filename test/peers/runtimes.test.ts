/** The guide's recipes, on Dawn in Node and on Deno's wgpu. */
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { bundle, codeOf, root } from '../support/guide.ts';

const recipes = codeOf('docs/embedding.md');
const deno = [createRequire(import.meta.url).resolve('deno/bin.cjs'), 'run', '--no-config', '--unstable-webgpu', '-'];
const swiftShader = '/usr/lib/chromium/vk_swiftshader_icd.json';

/** What the code prints. */
async function run(args: string[], code: string, env = {}): Promise<string> {
  const folder = mkdtempSync(join(tmpdir(), 'vcycle-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return execFileSync(process.execPath, args, {
    input: await bundle(code),
    cwd: root,
    env: {
      XDG_RUNTIME_DIR: folder,
      ...env,
      ...process.env,
      DENO_DIR: folder,
      DENO_NO_UPDATE_CHECK: '1',
      NO_COLOR: '1',
    },
    encoding: 'utf8',
    timeout: 240_000,
  });
}

/** −∇²u = 1 in the unit square has 0.07367 at its centre. */
function expectCentreValue(output: string): void {
  const [converged, largest] = output.trim().split(' ');
  expect(converged).toBe('true');
  expect(Number(largest)).toBeCloseTo(0.07367, 4);
}

test('the recipe for Node runs on Dawn', async () => {
  const env = existsSync(swiftShader) ? { VK_ICD_FILENAMES: swiftShader } : {};
  expectCentreValue(await run(['--input-type=module'], recipes.Node, env));
});

test('the recipe for Deno runs', async () => {
  expectCentreValue(await run(deno, recipes.Deno));
});

test('the guide to the projection runs on Deno', async () => {
  const code = [...Object.values(codeOf('docs/flow.md')), 'console.log(after / before, left.after / left.before);'];
  const [smoke, water] = (await run(deno, code.join('\n'))).trim().split('\n').at(-1)!.split(' ').map(Number);
  expect(smoke).toBeLessThan(0.05);
  expect(water).toBeLessThan(1e-3);
});
