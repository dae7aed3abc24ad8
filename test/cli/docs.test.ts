/** Runs the TypeScript of the docs against the built package, and checks their JSON. The guides to embedding have tests of their own. */
import { build } from 'esbuild';
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parseProblem, writeNpy } from '../../src/io/index.ts';
import { useGpu } from '../support/gpu.ts';
import { workspace } from './workspace.ts';

const pages = [
  'README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

function blocksOf(language: string): [place: string, code: string][] {
  return pages.flatMap((page) =>
    [...readFileSync(page, 'utf8').matchAll(new RegExp(`^\`\`\`${language}\\r?\\n([^]*?)^\`\`\``, 'gm'))].map(
      (match, index): [string, string] => [`${page}, block ${index + 1}`, match[1]],
    ),
  );
}

async function bundle(contents: string, platform: 'node' | 'browser'): Promise<string> {
  const stdin = { contents, loader: 'ts', resolveDir: process.cwd() } as const;
  const mainFields = ['module', 'main'];
  const conditions = ['module'];
  const banner = {
    js: platform === 'node' ? "const require = (await import('node:module')).createRequire(import.meta.url);" : '',
  };
  return (await build({ stdin, bundle: true, format: 'esm', platform, mainFields, conditions, banner, write: false }))
    .outputFiles[0].text;
}

const TETRAHEDRON = ['0 0 0,0 1 0,1 0 0', '0 0 0,1 0 0,0 0 1', '0 0 0,0 0 1,0 1 0', '1 0 0,0 1 0,0 0 1']
  .map(
    (corners) => `facet normal 0 0 0\nouter loop\nvertex ${corners.replaceAll(',', '\nvertex ')}\nendloop\nendfacet\n`,
  )
  .join('');
const STL = `solid part\n${TETRAHEDRON}endsolid part\n`;

const [inNode, inPage] = [true, false].map((node) =>
  blocksOf('ts').filter(([, code]) => code.includes("'node:") === node),
);

test.for(inNode)('%s runs in Node', async ([, code]) => {
  const field = Buffer.concat(writeNpy(Float64Array.of(1, 2, 3, 4, 5, 6), [2, 3]));
  const { folder } = workspace({ 'u.npy': field, 'part.stl': STL, 'main.mjs': await bundle(code, 'node') });
  expect(() => execFileSync(process.execPath, [join(folder, 'main.mjs')], { cwd: folder })).not.toThrow();
});

describe('in a page', () => {
  const gpu = useGpu();

  test.for(inPage)('%s runs', async ([, code]) => {
    const fetchStub = `const fetch = async () => new Response('{ "grid": { "cells": [4] } }');`;
    const outcome = gpu.run(
      (lib, _, source) => lib.runModule(source),
      await bundle(`${fetchStub}\n${code}`, 'browser'),
    );
    await expect(outcome).resolves.toBeUndefined();
  });
});

test.for(blocksOf('jsonc?').filter(([, code]) => !code.includes('"converged"')))(
  '%s is a problem, or part of one',
  async ([, code]) => {
    const part = code.startsWith('"levelSet"') ? `"body": { "dirichlet": 0, ${code} }` : code;
    const text = part.startsWith('{') ? part : `{ "grid": { "cells": [8, 8, 8] }, ${part} }`;
    const cells = JSON.parse(/"cells": (\[.*?\])/.exec(text)![1]) as number[];
    const zeros = new Float64Array(cells.reduce((product, count) => product * count));
    const readFile = async (path: string) =>
      path.endsWith('.stl') ? Buffer.from(STL) : Buffer.concat(writeNpy(zeros, cells.toReversed()));
    expect((await parseProblem(Buffer.from(text), { readFile })).grid.cells).toEqual(cells);
  },
);
