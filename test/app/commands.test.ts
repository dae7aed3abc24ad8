/** `vcycle serve` and `vcycle bench`, as built. */
import { once } from 'node:events';
import { expect, test } from 'vitest';
import { bandwidthGBps } from '../../src/study/figures.ts';
import { readStudy } from '../../src/study/read.ts';
import { workspace } from '../cli/workspace.ts';
import { sampleStudy } from '../study/sample.ts';

test('serve gives the app and nothing else, and ends on Ctrl-C', async () => {
  const { start, run } = workspace();
  const server = start('serve --port 0');
  const url = String(await once(server.child.stdout, 'data')).trim();
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);

  const [, script] = /<script[^>]* src="(.*?)"/.exec(await (await fetch(url)).text())!;
  expect(Object.fromEntries((await fetch(new URL(script, url))).headers)).toMatchObject({
    'content-type': expect.stringMatching(/^text\/javascript/),
    'cross-origin-opener-policy': 'same-origin',
    'cross-origin-embedder-policy': 'require-corp',
  });
  expect((await fetch(`${url}..%2f..%2fpackage.json`)).status).toBe(404);
  expect((await fetch(url, { method: 'POST' })).status).toBe(405);
  expect(await run(`serve --port ${new URL(url).port}`)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/in use/),
  });

  server.child.kill('SIGINT');
  expect((await server.finished).status).toBe(0);
});

test.for(['wasm', 'webgpu'])(
  'bench on %s writes a study, its table and its plots, and stops at what does not fit',
  async (backend) => {
    const { run, list, read } = workspace({ 'other.json': { ...sampleStudy, adapter: '<An "odd" adapter> & co' } });
    const { status, stdout, stderr } = await run(
      `bench --backend ${backend} --sizes 32,16,2000 --media uniform --repeats 2 --compare other.json`,
    );
    expect(status).toBe(0);
    expect(stdout).toMatch(/uniform +32³ +\d+/);
    expect(stderr).toContain('uniform ends before 2000³');

    const [, csv, json, svg] = list();
    const { runs, copyGBps, adapter, ...study } = readStudy(json, read(json));
    expect(study.backend).toBe(backend);
    expect(runs.map(({ size }) => size)).toEqual([16, 32]);
    expect(copyGBps.min).toBeGreaterThan(0);
    const [, run32] = runs;
    expect(run32.relativeResidual).toBeLessThan(1e-8);
    expect(bandwidthGBps(run32).min).toBeGreaterThan(0);
    // Each iteration reads and writes the finest grid several times.
    expect(run32.levels[0].bytes).toBeGreaterThan(run32.iterations * 4 * 4 * 32 ** 3);
    expect(run32.levels.length).toBeGreaterThan(1);
    expect(String(read(csv)).trim().split('\n')).toHaveLength(3);
    expect(String(read(csv))).toContain(`,"${backend}"\n`);
    const plots = String(read(svg));
    expect(plots).toMatch(/^<svg [^>]*xmlns="http:\/\/www.w3.org\/2000\/svg"/);
    for (const text of [adapter, '&lt;An "odd" adapter&gt; &amp; co', 'Time by level', '32³'])
      expect(plots).toContain(text);
    expect([plots.includes('GPU time'), stdout.includes('on the CPU')]).toEqual([
      backend === 'webgpu',
      backend === 'wasm',
    ]);
  },
);

test.each([
  ['bench --media granite', '--media'],
  ['bench --sizes 4', '--sizes'],
  ['bench --repeats 0', '--repeats'],
  ['bench --out study.pdf', '--out'],
  ['bench --compare absent.json', '--compare'],
  ['serve --port 70000', '--port'],
])('%s is refused', async (command, flag) => {
  const { status, stderr } = await workspace().run(command);
  expect(status).toBe(2);
  expect(stderr).toContain(`vcycle: ${flag}: `);
});
