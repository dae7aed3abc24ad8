/** Code that imports the package by its name, made runnable from the sources. */
import { build } from 'esbuild';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../../', import.meta.url));

export const alias = { vcycle: './src/index.ts', 'vcycle/flow': './src/flow/index.ts' };

export function readText(path: string): string {
  return readFileSync(join(root, path), 'utf8');
}

/** The JavaScript of a page of the docs, by the second-level heading that it stands under. */
export function codeOf(path: string): Record<string, string> {
  const sections = readText(path).split(/^## /m);
  const blocksIn = (section: string) => [...section.matchAll(/^```js\r?\n([^]*?)^```/gm)].map((match) => match[1]);
  return Object.fromEntries(sections.map((section) => [section.split(/\r?\n/)[0], blocksIn(section).join('\n')]));
}

export async function bundle(contents: string): Promise<string> {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: root },
    absWorkingDir: root,
    alias,
    external: ['webgpu'],
    bundle: true,
    format: 'esm',
    write: false,
  });
  return outputFiles[0].text;
}
