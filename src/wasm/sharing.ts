/**
 * How threads share a dispatch. Each owns a range of its workgroups, cut into chunks, and takes chunks from the others
 * when its own are done. So a thread that is late, or never starts, holds nothing up.
 *
 * The two functions cross to the threads as source text: they may use nothing from outside themselves.
 */
import { SCRATCH_BYTES } from './translate/index.ts';

/** Runs the workgroups from `first` up to `end`; see translate/index.ts. */
export type Run = (table: number, first: number, end: number, scratch: number) => void;

/** Where things lie in the first words of the memory. What different threads write has a cache line each. */
export const board = {
  /** Counts the shared dispatches. */
  epoch: 0,
  kernel: 1,
  chunks: 2,
  threads: 3,
  kernelsSent: 4,
  chunksDone: 16,
  failed: 17,
  sleepers: 32,
  /** A line for each thread: 256 times the epoch, plus the chunks that are left of its range. */
  tickets: 64,
  table: 2048,
  scratch: 4096,
  scratchWords: SCRATCH_BYTES / 4,
} as const;

export type Board = typeof board;

export function takeChunks(at: Board, words: Int32Array, kernels: readonly Run[], thread: number): void {
  const epoch = Atomics.load(words, at.epoch);
  // These may belong to a later dispatch, but then no ticket of this epoch is left.
  const run = kernels.at(words[at.kernel]);
  const chunks = words[at.chunks];
  const threads = words[at.threads];
  const share = words[at.table] / (chunks * threads);
  for (let turn = 0; run && turn < threads; turn++) {
    const owner = (thread + turn) % threads;
    const line = at.tickets + 16 * owner;
    for (let ticket; (ticket = Atomics.load(words, line)) >> 8 === epoch && (ticket & 255) > 0;) {
      if (Atomics.compareExchange(words, line, ticket, ticket - 1) !== ticket) continue;
      const chunk = (owner + 1) * chunks - (ticket & 255);
      try {
        run(
          4 * at.table,
          Math.round(chunk * share),
          Math.round((chunk + 1) * share),
          4 * (at.scratch + thread * at.scratchWords),
        );
      } catch {
        Atomics.store(words, at.failed, 1);
      }
      Atomics.add(words, at.chunksDone, 1);
    }
  }
}

export interface KernelMessage {
  readonly memory: WebAssembly.Memory;
  readonly module: WebAssembly.Module;
  readonly thread: number;
}

/** A thread's listener. It works until a new kernel is on its way, which it can only receive by returning. */
export function helper(at: Board, take: typeof takeChunks): (message: KernelMessage) => void {
  // Dispatches follow each other within microseconds, and waking a thread takes tens of them.
  const spins = 30_000;
  const kernels: Run[] = [];
  return ({ memory, module, thread }) => {
    kernels.push(new WebAssembly.Instance(module, { host: { memory } }).exports.run as Run);
    const words = new Int32Array(memory.buffer, 0, at.scratch);
    while (kernels.length === Atomics.load(words, at.kernelsSent)) {
      const epoch = Atomics.load(words, at.epoch);
      take(at, words, kernels, thread);
      let left = spins;
      while (left > 0 && Atomics.load(words, at.epoch) === epoch) left--;
      if (left > 0) continue;
      Atomics.add(words, at.sleepers, 1);
      Atomics.wait(words, at.epoch, epoch);
      Atomics.sub(words, at.sleepers, 1);
    }
  };
}
