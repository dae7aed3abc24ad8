/** The rule of choice, over back ends that only record how they are used. */
import { expect, test } from 'vitest';
import { runOnBackend } from '../../src/backend/choose.ts';
import type { Demand } from '../../src/backend/demand.ts';
import { VcycleError, type ErrorCode } from '../../src/errors.ts';
import { WASM_HEAP_BYTES } from '../../src/wasm/limits.ts';

type Place = 'gpu' | 'software' | 'wasm';

const demandFor = (bytes: number): Demand => ({ cells: [7, 8], bytes, work: bytes });
const demands = { small: demandFor(99), large: demandFor(100), huge: demandFor(2 * WASM_HEAP_BYTES) };

/** `machine` lists what there is, and `failures` how the work ends there. */
function run(
  backend: 'auto' | 'webgpu' | 'wasm',
  size: keyof typeof demands,
  machine: Place[],
  failures: Partial<Record<Place, ErrorCode>> = {},
) {
  const steps: string[] = [];
  async function find(step: string, wanted: Place[], lack?: ErrorCode): Promise<Place> {
    steps.push(step);
    const place = wanted.find((place) => machine.includes(place));
    if (!place && lack) throw new VcycleError(lack, `No ${step}.`);
    return place!;
  }
  const backends = {
    repayingWork: 100,
    hardware: () => find('hardware', ['gpu']),
    webgpu: () => find('webgpu', ['gpu', 'software'], 'no-adapter'),
    wasm: () => find('wasm', ['wasm'], 'unsupported'),
  };
  const result = runOnBackend(backend, demands[size], backends, async (place) => {
    if (failures[place]) throw new VcycleError(failures[place], `It failed on ${place}.`);
    return place;
  });
  return { steps, result };
}

test.each<[...Parameters<typeof run>, Place, string]>([
  ['auto', 'small', ['gpu', 'wasm'], {}, 'wasm', 'wasm'],
  ['auto', 'large', ['gpu', 'wasm'], {}, 'gpu', 'hardware'],
  ['auto', 'large', ['software', 'wasm'], {}, 'wasm', 'hardware wasm'],
  ['auto', 'large', ['wasm'], {}, 'wasm', 'hardware wasm'],
  ['auto', 'huge', ['gpu', 'wasm'], {}, 'gpu', 'hardware'],
  ['auto', 'huge', ['software', 'wasm'], {}, 'software', 'hardware webgpu'],
  ['auto', 'small', ['software'], {}, 'software', 'wasm webgpu'],
  ['auto', 'large', ['software', 'wasm'], { wasm: 'too-large' }, 'software', 'hardware wasm webgpu'],
  ['auto', 'small', ['gpu', 'wasm'], { wasm: 'out-of-memory' }, 'gpu', 'wasm webgpu'],
  ['auto', 'large', ['gpu', 'wasm'], { gpu: 'out-of-memory' }, 'wasm', 'hardware wasm'],
  ['webgpu', 'small', ['software', 'wasm'], {}, 'software', 'webgpu'],
  ['wasm', 'large', ['gpu', 'wasm'], {}, 'wasm', 'wasm'],
])('%s, a %s problem, on %j with failures %j, runs on %s', async (backend, size, machine, failures, place, asked) => {
  const { steps, result } = run(backend, size, machine, failures);
  expect(await result).toBe(place);
  expect(steps.join(' ')).toBe(asked);
});

test.each<[...Parameters<typeof run>, ErrorCode, RegExp, string]>([
  ['wasm', 'huge', ['gpu', 'wasm'], {}, 'too-large', /^grid.cells: 7 × 8 cells need about 8 GiB.* 50%/, ''],
  ['auto', 'huge', ['wasm'], {}, 'too-large', /^grid.cells: 7 × 8 .*Nor can WebGPU.*No webgpu/, 'hardware webgpu'],
  ['auto', 'huge', ['gpu', 'wasm'], { gpu: 'out-of-memory' }, 'too-large', /8 GiB.*failed on gpu/, 'hardware'],
  ['auto', 'small', ['wasm'], { wasm: 'too-large' }, 'too-large', /^It failed on wasm.*No webgpu/, 'wasm webgpu'],
  ['auto', 'small', [], {}, 'no-adapter', /^No webgpu.*No wasm/, 'wasm webgpu'],
  ['auto', 'small', ['gpu', 'wasm'], { wasm: 'unsupported' }, 'unsupported', /^It failed on wasm.$/, 'wasm'],
  ['auto', 'large', ['gpu', 'wasm'], { gpu: 'invalid-input' }, 'invalid-input', /^It failed on gpu.$/, 'hardware'],
  ['wasm', 'small', ['gpu', 'wasm'], { wasm: 'too-large' }, 'too-large', /^It failed on wasm.$/, 'wasm'],
  ['wasm', 'small', ['gpu'], {}, 'unsupported', /^No wasm.$/, 'wasm'],
  ['webgpu', 'small', ['wasm'], {}, 'no-adapter', /^No webgpu.$/, 'webgpu'],
])(
  '%s, a %s problem, on %j with failures %j, fails as %s',
  async (backend, size, machine, failures, code, message, asked) => {
    const { steps, result } = run(backend, size, machine, failures);
    await expect(result).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
    expect(steps.join(' ')).toBe(asked);
  },
);
