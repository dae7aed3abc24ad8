/**
 * The translator gives the same results as WebGPU. To hunt with other seeds:
 *
 *     KERNEL_SEEDS=100-999 npx vitest run --project gpu against-webgpu
 */
import { describe, expect, test } from 'vitest';
import { normal, seededRandom } from '../../src/study/random.ts';
import { useGpu } from '../support/gpu.ts';
import type { Job } from '../support/run-kernel.ts';
import { seedsFrom } from '../support/seeds.ts';
import { boundsKernel, CELLS_BINDING, controlKernel, expressionKernel } from './random/kernels.ts';
import { runTranslated, type Way } from './run-translated.ts';

const gpu = useGpu();
const runOnGpu = (job: Job) => gpu.run((lib, device, job) => lib.runKernel(device, job), job);

const NEGATIVE_ZERO = 0x80000000;

/** The first word that differs. Only the cells hold floats, whose zeros may have either sign. */
function differenceOf(actual: Uint32Array[], expected: Uint32Array[]): string | undefined {
  for (const [binding, words] of expected.entries()) {
    const plain = (word: number): number => (binding === CELLS_BINDING && word === NEGATIVE_ZERO ? 0 : word);
    const at = words.findIndex((word, at) => plain(word) !== plain(actual[binding][at]));
    if (at >= 0) return `word ${at} of binding ${binding} is ${actual[binding][at]}, and on WebGPU ${words[at]}`;
  }
}

describe.for(Object.entries({ expressionKernel, boundsKernel, controlKernel }))('%s', ([, draw]) => {
  test.for(seedsFrom('KERNEL_SEEDS', '0-11'))('seed %i gives the same bits', async (seed) => {
    const job = draw(seed);
    const expected = await runOnGpu({ ...job, code: `diagnostic(off, chromium.unreachable_code);${job.code}` });
    const given = Array.from(job.buffers[0].words);
    const ways: Record<string, Way> = {
      plain: {},
      specialised: { fixed: { given }, groups: job.groups, unrolls: true },
      checked: { fixed: { given: given.map((word, at) => ((at + seed) % 3 ? word : undefined)) }, checked: true },
    };
    for (const [name, way] of Object.entries(ways)) {
      expect(differenceOf(runTranslated(job, way), expected), `${name}:${job.code}`).toBeUndefined();
    }
  });
});

describe.for(['f32', 'vec3f', 'vec4f'])('on any floats in a %s', (type) => {
  const [count, random] = [256, seededRandom(1)];
  const operands = Float32Array.from({ length: 8 * count }, () => normal(random) * 2 ** (8 * normal(random)));
  const [whole, natural] = ['i', 'u'].map((kind) => (type === 'f32' ? `${kind}32` : type.replace('f', kind)));
  /** With the units in the last place that each back end may be off by, from the section "Floating Point Accuracy" of WGSL. */
  const allowed = Object.entries({
    'a + b': 1,
    'a - b': 1,
    'a * b': 1,
    'a / b': 2.5,
    'a * 0.1': 1,
    '1 / b': 2.5,
    'abs(a) * abs(b) + abs(a)': 2,
    [`${type}(dot(abs(vec4f(x[2 * at])), abs(x[2 * at + 1])))`]: 4,
    'clamp(-a, min(a, b), abs(b))': 0,
    [`${type}(bitcast<${whole}>(a))`]: 1,
    [`${type}(bitcast<${natural}>(a))`]: 1,
    [`${type}(${whole}(a * 1e7))`]: 1,
    [`${type}(${natural}(a * 1e7))`]: 1,
  });

  test("arithmetic and conversions agree within WGSL's accuracy", async () => {
    const [part, padding] = { f32: ['.x', ''], vec3f: ['.xyz', ', 0'], vec4f: ['', ''] }[type]!;
    const code = `
      @group(0) @binding(0) var<storage> x: array<vec4f>;
      @group(0) @binding(1) var<storage, read_write> y: array<vec4f>;
      @compute @workgroup_size(1) fn main(@builtin(workgroup_id) group: vec3u) {
        let at = group.x;
        let a = x[2 * at]${part};
        let b = x[2 * at + 1]${part};
        ${allowed.map(([value], line) => `y[${line * count} + at] = vec4f(${value}${padding});`).join('\n')}
      }`;
    const buffers: Job['buffers'] = [
      { type: 'read-only-storage', words: new Uint32Array(operands.buffer) },
      { type: 'storage', words: new Uint32Array(4 * count * allowed.length) },
    ];
    const job = { code, groups: count, buffers };
    const [actual, expected] = [runTranslated(job), await runOnGpu(job)].map(
      ([, y]) => new Float32Array(y.slice().buffer),
    );
    const off = allowed.filter(([, units], line) =>
      expected
        .subarray(4 * count * line, 4 * count * (line + 1))
        .some(
          (value, at) => !(Math.abs(actual[4 * count * line + at] - value) <= 2 * units * 2 ** -23 * Math.abs(value)),
        ),
    );
    expect(off).toEqual([]);
  });
});
