/** The WebAssembly device: its memory, its faults, and what happens during a solve. */
import { afterEach, describe, expect, test, vi } from 'vitest';
import { Usage } from '../../src/gpu/memory.ts';
import { createSolver } from '../../src/index.ts';
import { medium } from '../../src/study/media.ts';
import { createWasmDevice } from '../../src/wasm/device.ts';
import { Heap } from '../../src/wasm/heap.ts';
import { exercise } from '../support/exercise.ts';
import { runKernel } from '../support/run-kernel.ts';
import { relativeDifference } from '../support/solving.ts';
import { failureOf } from '../support/watch-device.ts';
import { smallKernel } from './small-kernel.ts';

const problem = medium('porous', 24, 1);

afterEach(() => void vi.restoreAllMocks().useRealTimers());

/** Its pages are never touched, so it takes addresses and no memory. */
function ballast(device: GPUDevice, size: number): GPUBuffer {
  return device.createBuffer({ size, usage: Usage.storage });
}

describe.for([1, 2])('on %i threads', (threads) => {
  test('arrays below, across and above the address 2³¹ give the same bits', async () => {
    const results = [];
    for (const size of [4, 2 ** 31 - 2 ** 20 - 2 ** 18, 2 ** 32 - 2 ** 25]) {
      const device = createWasmDevice({ threads });
      ballast(device, size);
      results.push((await exercise(device, { problem })).fields);
      device.destroy();
    }
    expect(results[1]).toEqual(results[0]);
    expect(results[2]).toEqual(results[0]);
  });

  test('a problem that does not fit is refused, and one that fits is then solved', async () => {
    const device = createWasmDevice({ threads });
    ballast(device, 2 ** 32 - 2 ** 23);
    const failure = await failureOf(() => exercise(device, { problem: medium('uniform', 96, 1) }));
    expect(failure).toMatchObject({ code: 'too-large', message: expect.stringContaining('4 GiB') });
    expect((await exercise(device, { problem })).report.converged).toBe(true);
    device.destroy();
  });

  test.for([4, 4096])('a trap among %i workgroups loses the device, and names the kernel', async (groups) => {
    const device = createWasmDevice({ threads });
    const solver = await createSolver(device, problem);
    await solver.solve();
    const wild = { ...smallKernel(`if i == ${groups - 1} { output[0x20000000] = 1; }`), groups };
    await expect(runKernel(device, wild)).rejects.toThrow('kernel reached outside the memory');
    expect(await device.lost).toMatchObject({ reason: 'unknown' });
    expect(await failureOf(() => solver.solve())).toMatchObject({
      code: 'device-lost',
      message: expect.stringContaining('reached outside the memory'),
    });
    solver.destroy();
  });

  test('a signal from an event stops a solve, after which the solver still works', async () => {
    const solver = await createSolver(createWasmDevice({ threads }), medium('baffles', 48, 1));
    const controller = new AbortController();
    const iterations: number[] = [];
    // No tolerance ends this solve, and the event is heard only if the solve lets go of the thread.
    const onProgress = ({ iteration }: { iteration: number }) => {
      if (iterations.push(iteration) === 1) setImmediate(() => controller.abort());
    };
    const failure = await failureOf(() => solver.solve({ tolerance: 1e-17, signal: controller.signal, onProgress }));
    expect(failure.code).toBe('AbortError');
    expect(iterations).toEqual(iterations.map((_, at) => at + 1));
    expect((await solver.solve()).converged).toBe(true);
    solver.destroy();
  });
});

test('a second solver takes the memory of the first, and an idle device lets its memory go', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  const allocate = vi.spyOn(Heap.prototype, 'allocate');
  const device = createWasmDevice({ threads: 1 });
  const heapAfterSolve = async (): Promise<Heap> => {
    await exercise(device, { problem });
    await device.queue.onSubmittedWorkDone();
    return allocate.mock.contexts.at(-1) as Heap;
  };
  const first = await heapAfterSolve();
  const { byteLength } = first.words;
  expect(first.isEmpty).toBe(true);
  expect((await heapAfterSolve()) === first).toBe(true);
  expect(first.words.byteLength).toBe(byteLength);
  vi.runAllTimers();
  expect((await heapAfterSolve()) === first).toBe(false);
});

test('a solve that is repeated keeps its bits while its kernels earn modules of their own', async () => {
  const device = createWasmDevice({ threads: 1, specialisedFrom: 2 ** 12 });
  const given = { problem: medium('porous', 22, 1) };
  const first = await exercise(device, given);
  let compiling = 0;
  for (let repeat = 0; repeat < 20; repeat++) {
    const { fields, report } = await exercise(device, given);
    for (const name in fields) expect(relativeDifference(fields[name], first.fields[name]), name).toBe(0);
    compiling += Number(report.compileMs > 0);
  }
  expect(compiling).toBeGreaterThan(1);
});
