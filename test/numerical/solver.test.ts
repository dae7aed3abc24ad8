/** The life of a solver: reuse, updates, aborts and bad values. */
import { describe, expect, test } from 'vitest';
import { medium } from '../../src/study/media.ts';
import { solveDirect } from '../support/direct.ts';
import { useGpu } from '../support/gpu.ts';
import { relativeDifference, solveOn } from '../support/solving.ts';

const gpu = useGpu();
const problem = medium('porous', 16, 1);

test('the same input gives the same bits', async () => {
  const large = { ...medium('porous', 40, 1), boundary: { default: { neumann: 0 } } };
  const [first, second] = [await solveOn(gpu, large), await solveOn(gpu, large)];
  expect(Buffer.from(second.values.buffer).equals(Buffer.from(first.values.buffer))).toBe(true);
});

test('an update keeps the coefficients that it leaves out, and a failed one keeps them all', async () => {
  const beta = medium('lognormal', 16, 1).beta as Float32Array;
  const { updated, afterFailure, failure, progress } = await gpu.run(
    async (lib, device, problem, beta) => {
      const buffer = lib.bufferOf(device, beta);
      const solver = await lib.createSolver(device, { ...problem, beta: buffer });
      buffer.destroy();
      await solver.update({ sigma: 5 });
      const progress: number[] = [];
      await solver.solve({ source: 1, onProgress: ({ iteration }) => progress.push(iteration) });
      const updated = await solver.read();
      const failure = await lib.failureOf(() => solver.update({ beta: 'x - 0.5' }));
      await solver.solve({ source: 1 });
      return { updated, failure, progress, afterFailure: await solver.read().finally(() => solver.destroy()) };
    },
    problem,
    beta,
  );
  expect(relativeDifference(updated, solveDirect({ ...problem, beta, sigma: 5, source: 1 }))).toBeLessThan(1e-7);
  expect(failure).toMatchObject({ code: 'invalid-input', message: expect.stringMatching(/^beta: .* positive/) });
  expect(afterFailure).toEqual(updated);
  expect(progress).toEqual(progress.map((_, index) => index + 1));
});

test('a source and a guess may be buffers, and NaN in one is refused', async () => {
  const source = Float32Array.from(problem.source as Float64Array, (value) => value * 1e20);
  const { values, again, failure } = await gpu.run(
    async (lib, device, problem, source) => {
      const buffer = lib.bufferOf(device, source);
      const solver = await lib.createSolver(device, problem);
      await solver.solve({ source: buffer });
      const values = await solver.read();
      const encoder = device.createCommandEncoder();
      solver.encodeRead(encoder, buffer);
      device.queue.submit([encoder.finish()]);
      const again = await solver.solve({ source, guess: buffer, tolerance: 1e-4 });
      device.queue.writeBuffer(buffer, 0, source.fill(NaN));
      const failure = await lib.failureOf(() => solver.solve({ source: buffer }));
      solver.destroy();
      return { values, again, failure };
    },
    problem,
    source,
  );
  expect(relativeDifference(values, solveDirect({ ...problem, source }))).toBeLessThan(1e-7);
  expect(again.iterations).toBe(0);
  expect(failure.message).toMatch(/^source: .*NaN/);
});

describe('a fault ends in a clear error, with nothing leaked', () => {
  test('an abort, a second solve, and a destroy in mid-solve', async () => {
    const seen = await gpu.run(async (lib, device, problem) => {
      const watch = lib.watchDevice(device);
      const solver = await lib.createSolver(device, problem);
      const early = await lib.failureOf(() => solver.read());
      const controller = new AbortController();
      let iterations = 0;
      const onProgress = () => ++iterations === 2 && controller.abort();
      const aborted = await lib.failureOf(() => solver.solve({ signal: controller.signal, onProgress }));
      const first = solver.solve();
      const second = await lib.failureOf(() => solver.solve());
      const { converged } = await first;
      const during = await lib.failureOf(() => solver.solve({ onProgress: () => solver.destroy() }));
      const after = await lib.failureOf(() => solver.read());
      solver.destroy();
      watch.stop();
      const codes = [early, aborted, second, during, after].map(({ code }) => code);
      return { codes, iterations, converged, live: watch.live.size };
    }, problem);
    const codes = ['invalid-input', 'AbortError', 'busy', 'destroyed', 'destroyed'];
    expect(seen).toEqual({ codes, iterations: 2, converged: true, live: 0 });
  });

  test.for([
    [{ boundary: { xMin: { robin: { a: 1, b: 'y - 0.5' } } } }, /^boundary\.xMin\.robin: .*same sign/],
    [{ boundary: { xMin: { dirichlet: 'log(y - 0.5)' } } }, /^boundary\.xMin\.dirichlet: is NaN/],
    [{ beta: 'x < 0.5 ? 1e-15 : 1e15' }, /^beta: .*1\.0e\+30/],
    [{ sigma: '-x' }, /^sigma: .*zero or positive/],
    [{ source: '1/(x - x)' }, /^source: is Infinity/],
  ] as const)('bad values in %j', async ([fields, message]) => {
    const { failure, live } = await gpu.run(async (lib, device, fields) => {
      const watch = lib.watchDevice(device);
      const failure = await lib.failureOf(async () => {
        const solver = await lib.createSolver(device, { grid: { cells: [8, 8] }, ...fields });
        await solver.solve().finally(() => solver.destroy());
      });
      watch.stop();
      return { failure, live: watch.live.size };
    }, fields);
    expect(failure).toMatchObject({ code: 'invalid-input', message: expect.stringMatching(message) });
    expect(live).toBe(0);
  });
});
