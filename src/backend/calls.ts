/** What `solve` and `createSolver` of both solvers do with the name of a back end. */
import { checkKeys } from '../problem/check-values.ts';
import type { CheckedAny } from './demand.ts';
import { backendKeys, checkBackend } from './options.ts';
import { onOwnDevice } from './own-devices.ts';
import type { BackendOptions } from './types.ts';

interface AnySolver<Options, Report, Values> {
  solve(options: Options): Promise<Report>;
  read(): Promise<Values>;
  destroy(): void;
}

/** One of the two solvers, for one problem. */
interface Method<Options, Report, Values> {
  readonly problem: CheckedAny;
  /** Those of a solve, apart from the back end's. */
  readonly optionKeys: readonly string[];
  checkOptions(options: Options): void;
  create(device: GPUDevice): Promise<AnySolver<Options, Report, Values>>;
}

export function createOnBackend<Solver>(
  choice: unknown,
  problem: CheckedAny,
  create: (device: GPUDevice) => Promise<Solver>,
): Promise<Solver> {
  return onOwnDevice(checkBackend(checkKeys('device', choice, backendKeys)), problem, create);
}

/** A mistake in the options is reported before any back end is started. */
export function solveOnBackend<Options extends { signal?: AbortSignal }, Report, Values>(
  given: Options & BackendOptions,
  { problem, optionKeys, checkOptions, create }: Method<Options, Report, Values>,
): Promise<[Values, Report]> {
  checkKeys('options', given, [...optionKeys, ...backendKeys]);
  const choice = checkBackend(given);
  const options = { ...given, backend: undefined, threads: undefined };
  checkOptions(options);
  return onOwnDevice(choice, problem, async (device) => {
    options.signal?.throwIfAborted();
    const solver = await create(device);
    try {
      const report = await solver.solve(options);
      return [await solver.read(), report];
    } finally {
      solver.destroy();
    }
  });
}
