/** The threads that run kernels on one memory. The calling thread is one of them. */
import type { Heap } from './heap.ts';
import { startThread, type Thread } from './host.ts';
import { board, helper, takeChunks, type KernelMessage, type Run } from './sharing.ts';

/** Sharing a dispatch costs about as much as running this many workgroups. */
const LEAST_SHARED_GROUPS = 32;
/** For each thread. Short calls also let the engine swap in its optimised code soon. */
const MOST_CHUNKS = 16;
/** Starting a thread costs about this much, so a problem that is solved sooner starts none. */
const WORK_BEFORE_THREADS_MS = 40;
const SPINS_BEFORE_SLEEP = 30_000;
const SLEEP_MS = 0.05;

export class Team {
  readonly #heap: Heap;
  readonly #size: number;
  readonly #imports: WebAssembly.Imports;
  readonly #numbers = new Map<WebAssembly.Module, number>();
  readonly #kernels: Run[] = [];
  #helpers: (Thread | undefined)[] = [];
  #workedMs = 0;
  #epoch = 0;
  /** False once Atomics.wait has thrown, as it does on a page's main thread. */
  #maySleep = true;

  constructor(heap: Heap, size: number, check?: WebAssembly.ImportValue) {
    this.#heap = heap;
    this.#size = size;
    this.#imports = { host: { memory: heap.memory, check: check! } };
  }

  /** Counts work towards starting the other threads. */
  noteWork(ms: number): void {
    this.#workedMs += ms;
    if (this.#workedMs < WORK_BEFORE_THREADS_MS || this.#helpers.length === this.#size - 1) return;
    const listener = `(${helper})(${JSON.stringify(board)}, ${takeChunks})`;
    this.#helpers = Array.from({ length: this.#size - 1 }, () => startThread(listener));
    for (const module of this.#numbers.keys()) this.#send(module);
  }

  #send(module: WebAssembly.Module): void {
    const { memory, words } = this.#heap;
    Atomics.store(words, board.kernelsSent, this.#kernels.length);
    this.#helpers.forEach((thread, at) =>
      thread?.postMessage({ memory, module, thread: at + 1 } satisfies KernelMessage),
    );
  }

  #numberOf(module: WebAssembly.Module): number {
    const known = this.#numbers.get(module);
    if (known !== undefined) return known;
    this.#numbers.set(module, this.#kernels.length);
    this.#kernels.push(new WebAssembly.Instance(module, this.#imports).exports.run as Run);
    this.#send(module);
    return this.#kernels.length - 1;
  }

  /** `table` is as in translate/index.ts. Returns whether the kernel ran without a trap. */
  run(module: WebAssembly.Module, table: Int32Array): boolean {
    const { words } = this.#heap;
    const [kernel, groups] = [this.#numberOf(module), table[0]];
    words.set(table, board.table);
    if (groups < LEAST_SHARED_GROUPS) {
      try {
        this.#kernels[kernel](4 * board.table, 0, groups, 4 * board.scratch);
        return true;
      } catch {
        return false;
      }
    }
    const threads = this.#helpers.length + 1;
    const chunks = Math.min(MOST_CHUNKS, Math.ceil(groups / (LEAST_SHARED_GROUPS * threads)));
    const epoch = (this.#epoch = (this.#epoch + 1) % 2 ** 23);
    words[board.kernel] = kernel;
    words[board.chunks] = chunks;
    words[board.threads] = threads;
    words[board.chunksDone] = 0;
    for (let thread = 0; thread < threads; thread++) words[board.tickets + 16 * thread] = (epoch << 8) + chunks;
    Atomics.store(words, board.epoch, epoch);
    if (Atomics.load(words, board.sleepers) > 0) Atomics.notify(words, board.epoch);
    takeChunks(board, words, this.#kernels, 0);
    this.#awaitChunks(words, chunks * threads);
    return words[board.failed] === 0;
  }

  /** A helper that is late has lost its core. Sleeping a moment, where that is allowed, may give it this one. */
  #awaitChunks(words: Int32Array, count: number): void {
    for (let spins = 0, done; (done = Atomics.load(words, board.chunksDone)) < count; spins++) {
      if (spins < SPINS_BEFORE_SLEEP || !this.#maySleep) continue;
      try {
        Atomics.wait(words, board.chunksDone, done, SLEEP_MS);
      } catch {
        this.#maySleep = false;
      }
    }
  }

  dismiss(): void {
    for (const thread of this.#helpers.splice(0)) void thread?.terminate();
  }
}
