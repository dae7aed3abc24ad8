/** The buffers of the WebAssembly device, and the memory and threads behind them. */
import { moveBytes } from './bulk.ts';
import type { Checker } from './checker.ts';
import { Heap, type Extent } from './heap.ts';
import { hasThreads, later } from './host.ts';
import type { Queue } from './queue.ts';
import { Team } from './team.ts';

/** An empty memory is kept for this long, in case another solve follows. Dropping it is the only way to give it back. */
const LINGER_MS = 2000;

/** A memory and its threads, which exist only while they are needed. */
export class Runtime {
  readonly #threads: number;
  readonly #checker: Checker | undefined;
  #current: { heap: Heap; team: Team } | undefined;
  #cancelRelease = (): void => {};

  constructor(threads: number, checker?: Checker) {
    this.#threads = threads;
    this.#checker = checker;
  }

  get #parts(): { heap: Heap; team: Team } {
    if (this.#current) return this.#current;
    const heap = new Heap(hasThreads());
    return (this.#current = { heap, team: new Team(heap, this.#threads, this.#checker?.check) });
  }

  get words(): Int32Array {
    return this.#parts.heap.words;
  }

  get team(): Team {
    return this.#parts.team;
  }

  noteWork(ms: number): void {
    this.#current?.team.noteWork(ms);
  }

  allocate(label: string, bytes: number): Extent {
    const extent = this.#parts.heap.allocate(label, bytes, (start, size) => this.move(start, size));
    this.#cancelRelease();
    return extent;
  }

  /** Copies `bytes` from the address `from`, or without one writes zeros. */
  move(to: number, bytes: number, from?: number): void {
    moveBytes(this.team, this.words, to, bytes, from);
  }

  free(extent: Extent): void {
    this.#current?.heap.free(extent);
    if (this.#current?.heap.isEmpty) this.#cancelRelease = later(LINGER_MS, () => this.release());
  }

  release(): void {
    this.#cancelRelease();
    this.#current?.team.dismiss();
    this.#current = undefined;
  }
}

/** What a device shares with its buffers and its commands. */
export interface DeviceState {
  readonly runtime: Runtime;
  readonly queue: Queue;
  readonly checker: Checker | undefined;
  /** See `WasmOptions`. */
  readonly specialisedFrom: number;
  /** Resolves when all that has been submitted is done, and rejects if the device is lost. */
  finished(): Promise<void>;
}

export class WasmBuffer {
  readonly label: string;
  readonly size: number;
  readonly usage: number;
  readonly #state: DeviceState;
  #extent: Extent | undefined;

  constructor(state: DeviceState, { label = 'buffer', size, usage }: GPUBufferDescriptor) {
    this.label = label;
    this.size = size;
    this.usage = usage;
    this.#state = state;
    this.#extent = state.runtime.allocate(label.replace(/^vcycle /, ''), size);
  }

  /** The address of `bytes` from `offset` on. */
  addressOf(offset: number, bytes: number): number {
    if (!this.#extent) throw new Error(`${this.label} was used after it was destroyed`);
    if (offset + bytes > this.size) throw new Error(`${this.label} has ${this.size} bytes, not ${offset + bytes}`);
    return this.#extent.start + offset;
  }

  /** Good until the next allocation. */
  view(offset = 0, bytes: number = this.size - offset): Int32Array {
    const first = this.addressOf(offset, bytes) / 4;
    return this.#state.runtime.words.subarray(first, first + bytes / 4);
  }

  mapAsync(): Promise<void> {
    return this.#state.finished();
  }

  getMappedRange(offset?: number, bytes?: number): ArrayBuffer {
    return this.view(offset, bytes).slice().buffer;
  }

  unmap(): void {}

  destroy(): void {
    this.#state.queue.after(() => {
      if (this.#extent) this.#state.runtime.free(this.#extent);
      this.#extent = undefined;
    });
  }
}
