/** The targets of the WebAssembly back end alone: its smoother, its threads, and Stokes flow beside WebGPU. */
import { medium, mediumNames } from '../src/study/media.ts';
import { THREADS, wasmEngine, type Engine } from './engine.ts';
import { atLeast, duration, geometricMean, printTable, quickest, type Verdict } from './report.ts';

const RUNS = 3;

/** A copy between two arrays of a vector's size, by the device's threads and by the system's own routine on one. */
async function copyRate(engine: Engine, n: number): Promise<number> {
  const [from, to] = [new Float32Array(n ** 3).fill(1), new Float32Array(n ** 3).fill(2)];
  const times = Array.from({ length: 41 }, () => {
    const start = performance.now();
    to.set(from);
    return performance.now() - start;
  });
  const bySystem = (2 * from.byteLength) / times.sort((one, other) => one - other)[20];
  return Math.max(bySystem, await engine.call('measureCopy', [from.byteLength]));
}

export async function benchSmoother(engine: Engine, n: number): Promise<Verdict[]> {
  const verdicts: Verdict[] = [];
  for (const name of ['uniform', 'lognormal', 'porous'] as const) {
    const smoothing = async (): Promise<{ bytes: number; ms: number }> => {
      const { kernels } = await engine.call('measure', [{ medium: name, n }, { times: true }]);
      return kernels.find(({ kernel, level }) => kernel === 'cycle/smooth' && level === 0)!;
    };
    const { bytes, ms } = await quickest(RUNS, smoothing, ({ ms }) => ms);
    const ratio = bytes / ms / (await copyRate(engine, n));
    verdicts.push(atLeast(`${name}: bytes a second of the finest smoother, over a plain copy`, ratio, 0.5, 2));
  }
  return verdicts;
}

export async function benchThreads(engine: Engine, n: number): Promise<Verdict[]> {
  const single = wasmEngine(1);
  const gains: number[] = [];
  for (const name of mediumNames) {
    // They take turns, so that a slow spell of the machine falls on both.
    const least = [Infinity, Infinity];
    for (let run = 0; run < 4 * RUNS; run++) {
      const { report } = await [single, engine][run % 2].call('measure', [{ medium: name, n }]);
      least[run % 2] = Math.min(least[run % 2], duration(report));
    }
    gains.push(least[0] / least[1]);
  }
  const copy = (await engine.call('measureCopy', [4 * n ** 3])) / (await single.call('measureCopy', [4 * n ** 3]));
  await single.close();
  printTable(`${THREADS} threads over one, at ${n}³`, [
    {
      ...Object.fromEntries(mediumNames.map((name, at) => [name, gains[at].toFixed(2)])),
      'A plain copy': copy.toFixed(2),
    },
  ]);
  return [atLeast(`${THREADS} threads over one, geometric mean`, geometricMean(gains), 1.6, 2)];
}

/** `size` is 128 for a grid of 96³. */
export async function benchStokes([wasm, webgpu]: readonly Engine[], size: number): Promise<Verdict[]> {
  const n = Math.round(0.75 * size);
  const problem = {
    equation: 'stokes',
    grid: { cells: [n, n, n] },
    solid: medium('porous', n, 1).solid as Uint8Array,
    boundary: { xMin: { pressure: 1 }, xMax: { pressure: 0 } },
    solver: { tolerance: 1e-6 },
  } as const;
  const ours = await quickest(2, () => wasm.call('measureSaddle', [problem]), duration);
  const theirs = await webgpu.call('measureSaddle', [problem]);
  const verdict = atLeast(`Porous medium, ${n}³: speed over ${webgpu.name}`, duration(theirs) / duration(ours), 5);
  return [{ ...verdict, met: verdict.met && ours.converged && theirs.converged }];
}
