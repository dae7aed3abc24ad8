/** Counts a solver's dispatches and the bytes they move, and times each one by timestamp queries. */
import type { DispatchSummary, Observer } from '../gpu/context.ts';
import { Usage } from '../gpu/memory.ts';

export interface KernelCost extends DispatchSummary {
  dispatches: number;
  ms: number;
}

/** The most that a query set holds, at two for each dispatch. */
const DISPATCHES_PER_SET = 2048;

export class Profiler {
  readonly #device: GPUDevice;
  readonly #timed: boolean;
  readonly #seen: DispatchSummary[] = [];
  readonly #sets: GPUQuerySet[] = [];

  /** Timing gives each dispatch a pass of its own, which slows the whole. */
  constructor(device: GPUDevice, timed: boolean) {
    this.#device = device;
    this.#timed = timed && device.features.has('timestamp-query');
  }

  readonly observer: Observer = (dispatch) => {
    const place = this.#seen.push(dispatch) - 1;
    if (!this.#timed) return undefined;
    const first = 2 * (place % DISPATCHES_PER_SET);
    if (first === 0) this.#sets.push(this.#device.createQuerySet({ type: 'timestamp', count: 2 * DISPATCHES_PER_SET }));
    return { querySet: this.#sets.at(-1)!, beginningOfPassWriteIndex: first, endOfPassWriteIndex: first + 1 };
  };

  /** The totals for each kernel and level since the last call. */
  async collect(): Promise<KernelCost[]> {
    const times: BigInt64Array[] = [];
    for (const set of this.#sets.splice(0)) times.push(await this.#read(set));
    const costs = new Map<string, KernelCost>();
    this.#seen.splice(0).forEach(({ kernel, level, bytes }, place) => {
      const [start, end] = times[Math.floor(place / DISPATCHES_PER_SET)]?.subarray(
        2 * (place % DISPATCHES_PER_SET),
      ) ?? [0n, 0n];
      const sum = costs.get(`${kernel} ${level}`) ?? { kernel, level, bytes: 0, dispatches: 0, ms: 0 };
      // A GPU may reset its counter, as when it changes its clock.
      const ms = sum.ms + Math.max(0, Number(end - start)) / 1e6;
      costs.set(`${kernel} ${level}`, { kernel, level, bytes: sum.bytes + bytes, dispatches: sum.dispatches + 1, ms });
    });
    return [...costs.values()];
  }

  /** Drops what has not been collected. */
  destroy(): void {
    for (const set of this.#sets.splice(0)) set.destroy();
  }

  async #read(set: GPUQuerySet): Promise<BigInt64Array> {
    const device = this.#device;
    const size = 8 * set.count;
    const resolved = device.createBuffer({ size, usage: Usage.queries | Usage.copySource });
    const staging = device.createBuffer({ size, usage: Usage.mapRead | Usage.copyTarget });
    const encoder = device.createCommandEncoder();
    encoder.resolveQuerySet(set, 0, set.count, resolved, 0);
    encoder.copyBufferToBuffer(resolved, 0, staging, 0, size);
    device.queue.submit([encoder.finish()]);
    await staging.mapAsync(Usage.mapRead);
    const times = new BigInt64Array(staging.getMappedRange().slice(0));
    for (const resource of [resolved, staging, set]) resource.destroy();
    return times;
  }
}
