/** The guides' code, the example's Jacobi sweeps, and what a page has to download. */
import { build } from 'esbuild';
import { basename } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { useGpu } from '../support/gpu.ts';
import { alias, bundle, codeOf, root } from '../support/guide.ts';

const gpu = useGpu();

async function valuesIn(code: string[], names: string): Promise<Record<string, number>> {
  const source = await bundle(`${code.join('\n')}\nexport default { ${names} };`);
  return gpu.run(async (lib, _, source) => (await lib.flow.load<{ default: never }>(source)).default, source);
}

test('the guide to embedding runs', async () => {
  const sections = Object.entries(codeOf('docs/embedding.md')).filter(([heading]) => !/^(Node|Deno)$/.test(heading));
  const { residual, residualWithSolid } = await valuesIn(
    sections.map(([, code]) => code),
    'residual, residualWithSolid',
  );
  for (const value of [residual, residualWithSolid]) {
    expect(value).toBeGreaterThan(0);
    expect(value).toBeLessThan(1e-2);
  }
});

test('the guide to the projection runs', async () => {
  const code = Object.values(codeOf('docs/flow.md'));
  const { smoke, water } = await valuesIn(code, 'smoke: after / before, water: left.after / left.before');
  expect(smoke).toBeLessThan(0.05);
  expect(water).toBeLessThan(1e-3);
});

test("the example's Jacobi sweeps, given enough of them, reach the flow of multigrid", async () => {
  const [byCycles, bySweeps] = await gpu.run(async (lib, device) => {
    const obstacle = { centre: [0.6, 0.5] as const, radius: 0.2 };
    const flows = [];
    for (const method of [{ cycles: 6 }, { jacobiSweeps: 5000 }]) {
      const simulation = await lib.flow.Simulation.create(device, {
        kind: 'tunnel',
        cells: [13, 10],
        viscosity: 0.01,
        obstacle,
      });
      Object.assign(simulation, { method, target: [1, 0.4] }).step();
      flows.push(await lib.flow.readFloats(device, simulation.fields.u));
      simulation.destroy();
    }
    return flows;
  });
  expect(Math.max(...byCycles)).toBeGreaterThan(1);
  byCycles.forEach((value, face) => expect(bySweeps[face]).toBeCloseTo(value, 3));
});

test('a page that imports the plain solver loads at most 70 kB, gzipped', async () => {
  const { outputFiles, metafile } = await build({
    stdin: { contents: `export * from 'vcycle';`, resolveDir: root },
    absWorkingDir: root,
    alias,
    bundle: true,
    minify: true,
    splitting: true,
    format: 'esm',
    outdir: 'out',
    metafile: true,
    write: false,
  });
  const loaded = new Set(['out/stdin.js']);
  for (const chunk of loaded) {
    for (const { kind, path } of metafile.outputs[chunk].imports) if (kind === 'import-statement') loaded.add(path);
  }
  const files = [...loaded].map((chunk) => outputFiles.find(({ path }) => basename(path) === basename(chunk))!);
  const text = files.map((file) => file.text).join('');
  expect(text).toContain('cycle/smooth');
  expect(text).not.toMatch(/"(flow|saddle|band|full|convection)\/[\w-]+":/);
  expect(files.reduce((bytes, file) => bytes + gzipSync(file.contents).length, 0)).toBeLessThanOrEqual(70_000);
});
