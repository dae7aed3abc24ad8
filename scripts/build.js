/** Builds dist/: the library, the web app, the command line, and the module that the command line loads into the browser. */
import { spawnSync } from 'node:child_process';
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';

const root = new URL('../', import.meta.url);
const cliPage = new URL('dist/harness/cli-page.js', root);

// `npx vcycle` links the clone, which runs `prepare` again. The page is written last, so it marks a whole build.
const { npm_command: npmCommand, npm_lifecycle_event: npmScript } = process.env;
if (npmCommand === 'exec' && npmScript === 'prepare' && existsSync(cliPage)) process.exit(0);

/** Through this Node and no shell, which is the same on every system. */
function runScript(path) {
  const { status } = spawnSync(process.execPath, [path], { cwd: root, stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}

rmSync(new URL('dist', root), { recursive: true, force: true });
runScript(fileURLToPath(new URL('scripts/embed-shaders.js', root)));
runScript(createRequire(import.meta.url).resolve('typescript/bin/tsc'));
runScript(fileURLToPath(new URL('scripts/spell-out-types.js', root)));
runScript(fileURLToPath(new URL('scripts/check-kernels.js', root)));

const { build } = await import('vite');
const outDir = fileURLToPath(new URL('dist/app', root));
await build({ root: fileURLToPath(new URL('app', root)), logLevel: 'warn', build: { outDir, emptyOutDir: true } });

// Node loads a few bundles several times faster than hundreds of modules. Development dependencies go into them,
// and so do those of which the command uses a small part.
const { build: bundle } = await import('esbuild');
const { dependencies } = createRequire(import.meta.url)('../package.json');
const forNode = {
  absWorkingDir: fileURLToPath(root),
  outdir: 'dist/command',
  bundle: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  mainFields: ['module', 'main'],
  external: Object.keys(dependencies).filter((name) => !['valibot', 'd3-array', 'jsonc-parser'].includes(name)),
  logLevel: 'warning',
};
// Only in a chunk of its own does a dependency load when it is first needed. The thread has none.
await bundle({ ...forNode, entryPoints: ['src/cli/main.ts'], splitting: true });
await bundle({ ...forNode, entryPoints: ['src/cli/thread.ts'] });
runScript(fileURLToPath(new URL('scripts/pretranslate-kernels.js', root)));

const { bundlePage } = await import('../dist/harness/bundle.js');
writeFileSync(cliPage, await bundlePage(new URL('src/cli/page.ts', root)));
