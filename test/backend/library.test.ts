/** The library's calls that name a back end, in Node, which has WebAssembly and no WebGPU. */
import { afterEach, describe, expect, test, vi } from 'vitest';
import { createProjection } from '../../src/flow/index.ts';
import { createSolver, solve, type Problem, type Solver } from '../../src/index.ts';
import * as saddle from '../../src/saddle/index.ts';
import { medium } from '../../src/study/media.ts';

/** u = x + 2y, which the scheme reproduces. */
const ramp: Problem = { grid: { cells: [16, 8] }, boundary: { default: { dirichlet: 'x + 2*y' } }, exact: 'x + 2*y' };
/** Poiseuille's 4y(1 − y), which the scheme exceeds by h², is 1 beside the middle. */
const slit: saddle.SaddleProblem = {
  equation: 'stokes',
  grid: { cells: [8, 16] },
  force: [8, 0],
  boundary: { x: 'periodic' },
};
const large: Problem = { grid: { cells: [96, 96, 96] }, source: 1 };

afterEach(() => void vi.unstubAllGlobals());

/** WebGPU with no adapter. */
function watchAdapterRequests() {
  const requestAdapter = vi.fn(async () => null);
  vi.stubGlobal('navigator', { gpu: { requestAdapter } });
  return requestAdapter;
}

test('both solvers run with no WebGPU', async () => {
  const { report } = await solve(ramp);
  expect(report).toMatchObject({ converged: true, backend: 'wasm', adapter: expect.stringContaining('WebAssembly') });
  expect(report.error!.max).toBeLessThan(1e-7);

  const flow = await saddle.solve(slit);
  expect(flow.report.backend).toBe('wasm');
  expect(flow.fields.u[8 * 8]).toBeCloseTo(1, 6);
});

test('only a large problem asks for an adapter', async () => {
  const requestAdapter = watchAdapterRequests();
  await solve(ramp);
  await solve(large, { backend: 'wasm' });
  expect(requestAdapter).not.toHaveBeenCalled();
  expect((await solve(large)).report).toMatchObject({ converged: true, backend: 'wasm' });
  expect(requestAdapter).toHaveBeenCalledOnce();
});

test('the number of threads is as asked, and does not change the bits', async () => {
  const problem = medium('porous', 48, 1);
  const [one, three] = await Promise.all([1, 3].map((threads) => solve(problem, { backend: 'wasm', threads })));
  expect([one.report.adapter, three.report.adapter].join()).toMatch(/1 thread,.*3 threads/);
  expect(Buffer.from(three.values.buffer).equals(Buffer.from(one.values.buffer))).toBe(true);
});

test('solves that run at once on one device keep apart', async () => {
  const solved = await Promise.all([1, 2, 4].map((source) => solve({ grid: { cells: [40, 40, 40] }, source })));
  const middles = solved.map(({ values }) => values[20 + 40 * (20 + 40 * 20)]);
  expect(middles.map((value) => value / middles[0])).toEqual([1, 2, 4]);
});

test('a solver is set up once and solves many times', async () => {
  const solver = await createSolver({ backend: 'wasm', threads: 2 }, { grid: { cells: [32] } });
  const largest = async (source: number) => {
    expect(await solver.solve({ source })).toMatchObject({ converged: true, backend: 'wasm' });
    return Math.max(...(await solver.read()));
  };
  expect(await largest(8)).toBeCloseTo(1, 6);
  expect(await largest(16)).toBeCloseTo(2, 6);
  await solver.update({ beta: 4 });
  expect(await largest(16)).toBeCloseTo(0.5, 6);
  expect((await solver.readFluxes())[0].at(-1)).toBeCloseTo(8, 5);
  expect((await solver.readPatches())[0].values).toEqual(await solver.read());
  await expect(solver.readInterface()).rejects.toThrow(/no interface/);
  solver.destroy();
  await expect(solver.solve()).rejects.toMatchObject({ code: 'destroyed' });

  const flow = await saddle.createSolver({ backend: 'auto' }, slit);
  expect((await flow.solve()).backend).toBe('wasm');
  expect((await flow.read()).u[8 * 8]).toBeCloseTo(1, 6);
  flow.destroy();
});

test('progress is told, and an abort stops the solve', async () => {
  const controller = new AbortController();
  const iterations: number[] = [];
  const solving = solve(medium('porous', 32, 1), {
    signal: controller.signal,
    onProgress: ({ iteration }) => iterations.push(iteration) === 2 && controller.abort('enough'),
  });
  await expect(solving).rejects.toBe('enough');
  expect(iterations).toEqual([1, 2]);
  expect((await solve(ramp)).report.converged).toBe(true);
});

test.for(['auto', 'wasm'] as const)('a problem beyond the heap is refused unsampled, under %s', async (backend) => {
  const field = vi.fn(() => 1);
  const grid = { cells: [600, 600, 600] };
  const refusal = { code: 'too-large', field: 'grid.cells', message: expect.stringMatching(/GiB.*Use at most \d+%/) };
  await expect(solve({ grid, beta: field }, { backend })).rejects.toMatchObject(refusal);
  await expect(createSolver({ backend }, { grid, beta: field })).rejects.toMatchObject(refusal);
  await expect(saddle.solve({ equation: 'stokes', grid, solid: field }, { backend })).rejects.toMatchObject(refusal);
  expect(field).not.toHaveBeenCalled();
});

test('a heap that runs out sends auto to WebGPU, and serves again once it has room', async () => {
  const requestAdapter = watchAdapterRequests();
  // These threads have a heap of their own. A solver that has not solved hardly touches its share.
  const options = { backend: 'wasm', threads: 5 } as const;
  const cube = (side: number): Problem => ({ grid: { cells: [side, side, side] }, source: 1 });
  const idle: Solver[] = [];
  for (const side of [480, 240, 120, 60]) {
    const fill = async () => {
      for (;;) idle.push(await createSolver(options, cube(side)));
    };
    await expect(fill()).rejects.toMatchObject({ code: 'too-large' });
  }
  expect(requestAdapter).not.toHaveBeenCalled();
  await expect(solve(cube(64), { threads: 5 })).rejects.toThrow(/4 GiB.*Nor can WebGPU/);
  expect(requestAdapter).toHaveBeenCalledOnce();

  for (const solver of idle) solver.destroy();
  expect((await solve(cube(64), { threads: 5 })).report).toMatchObject({ converged: true, backend: 'wasm' });
});

test('"webgpu" does not fall back', async () => {
  await expect(solve(ramp, { backend: 'webgpu' })).rejects.toMatchObject({ code: 'no-adapter' });
});

test('a runtime with no SIMD says so', async () => {
  vi.stubGlobal('WebAssembly', { validate: () => false });
  await expect(solve(ramp, { backend: 'wasm', threads: 7 })).rejects.toThrow(/^backend: WebAssembly with SIMD is not/);
  await expect(solve(ramp, { threads: 7 })).rejects.toMatchObject({
    code: 'no-adapter',
    message: expect.stringContaining('SIMD'),
  });
});

test('a name is taken in any case', async () => {
  expect((await solve(ramp, { backend: ' WASM' as 'wasm' })).report.backend).toBe('wasm');
});

describe.each([
  ['solve', (options: never) => solve(ramp, options)],
  ['createSolver', (options: object) => createSolver({ backend: 'auto', ...options }, ramp)],
  ['saddle.solve', (options: never) => saddle.solve(slit, options)],
  ['saddle.createSolver', (options: object) => saddle.createSolver({ backend: 'auto', ...options }, slit)],
])('%s refuses', (_, call) => {
  test.each([
    [{ backend: 'wsam' }, /^backend: expected "auto", "webgpu" or "wasm".*Did you mean "wasm"/],
    [{ backend: null }, /^backend: expected/],
    [{ threads: 0 }, /^threads: expected a whole number from 1/],
    [{ threads: 1.5 }, /^threads: expected/],
    [{ threads: '2' }, /^threads: expected .* got the text "2"/],
    [{ threads: 1e6 }, /^threads: expected/],
    [{ backend: 'webgpu', threads: 2 }, /^threads: belongs to the back end "wasm"/],
    [{ thread: 2 }, /\.thread: unknown key. Did you mean "threads"/],
  ])('%j', async (options, message) => {
    const refusal = { code: 'invalid-input', message: expect.stringMatching(message) };
    await expect(call(options as never)).rejects.toMatchObject(refusal);
  });
});

test('a first argument that is neither a device nor a back end is refused with both cures', async () => {
  await expect(createSolver('wasm' as never, ramp)).rejects.toThrow(/^device: .*requestDevice\(\), or \{ backend/);
  await expect(saddle.createSolver({ threads: 2 } as never, slit)).rejects.toThrow(/^device: .*\{ backend/);
});

test("what needs the caller's own device is refused by name", async () => {
  const solver = await createSolver({ backend: 'wasm' }, ramp);
  const [encoder, buffer] = [{}, { size: 512, usage: 0x80 }] as never[];
  const calls = {
    encode: () => solver.encode(encoder, { source: buffer, solution: buffer }),
    encodeRead: () => solver.encodeRead(encoder, buffer),
    encodeUpdate: () => solver.encodeUpdate(encoder, {}),
    readResidual: () => solver.readResidual(),
    guess: () => solver.solve({ guess: buffer }),
    sigma: () => solver.update({ sigma: buffer }),
    beta: () => solve({ ...ramp, beta: buffer }),
    source: () => solve(ramp, { source: buffer }),
    solid: () => createSolver({ backend: 'wasm' }, { ...ramp, solid: buffer }),
    device: () => createProjection({ backend: 'wasm' } as never, { grid: ramp.grid, layout: 'collocated' }),
  };
  for (const [field, call] of Object.entries(calls)) {
    await expect((async () => call())()).rejects.toMatchObject({ code: 'unsupported', field });
  }
  expect((await solver.solve()).converged).toBe(true);
  solver.destroy();
});
