/** One WebAssembly memory, handed out in pieces. It can grow but never shrink. */
import { VcycleError } from '../errors.ts';
import { WASM_HEAP_BYTES } from './limits.ts';
import { LOWEST_ADDRESS } from './translate/index.ts';

const PAGE_BYTES = 2 ** 16;
const LINE_BYTES = 64;
/** Vectors often have a power of two as their size. Without a gap, equal entries would all fall in one set of the cache. */
const STAGGER_BYTES = 17 * LINE_BYTES;

export interface Extent {
  readonly start: number;
  readonly end: number;
}

/** A phone may refuse to set 4 GiB of addresses aside. */
function reserve(shared: boolean, maximum = WASM_HEAP_BYTES / PAGE_BYTES): WebAssembly.Memory {
  const initial = LOWEST_ADDRESS / PAGE_BYTES;
  try {
    return new WebAssembly.Memory({ initial, maximum, shared });
  } catch (cause) {
    if (maximum >= 64 * initial) return reserve(shared, maximum >> 1);
    throw new VcycleError('out-of-memory', 'WebAssembly was given no memory. Close other programs or tabs.', { cause });
  }
}

export class Heap {
  readonly memory: WebAssembly.Memory;
  /** All of the memory. Growing replaces it. */
  words: Int32Array;
  /** In order, and never side by side. The last one reaches the limit. */
  readonly #gaps: Extent[] = [{ start: LOWEST_ADDRESS, end: WASM_HEAP_BYTES }];
  /** From here on the memory has never been used, and is 0. */
  #untouched = LOWEST_ADDRESS;

  constructor(shared: boolean) {
    this.memory = reserve(shared);
    this.words = new Int32Array(this.memory.buffer);
  }

  get isEmpty(): boolean {
    return this.#gaps[0].start === LOWEST_ADDRESS && this.#gaps[0].end === WASM_HEAP_BYTES;
  }

  #fillWithZeros = (start: number, bytes: number): void => void this.words.fill(0, start / 4, (start + bytes) / 4);

  /** A piece full of zeros. */
  allocate(label: string, bytes: number, clear: (start: number, bytes: number) => void = this.#fillWithZeros): Extent {
    const size = (Math.ceil(bytes / LINE_BYTES) || 1) * LINE_BYTES + (bytes > 16 * STAGGER_BYTES ? STAGGER_BYTES : 0);
    const at = this.#gaps.findIndex(({ start, end }) => start + size <= Math.min(end, WASM_HEAP_BYTES - LINE_BYTES));
    if (at < 0) {
      const message = `The ${label} does not fit the 4 GiB that WebAssembly can address. Use fewer cells, or a GPU.`;
      throw new VcycleError('too-large', message);
    }
    const { start } = this.#gaps[at];
    const end = start + size;
    this.#growTo(end, label);
    const rest = { start: end, end: this.#gaps[at].end };
    this.#gaps.splice(at, 1, ...(rest.end > end ? [rest] : []));
    if (start < this.#untouched) clear(start, Math.min(end, this.#untouched) - start);
    this.#untouched = Math.max(this.#untouched, end);
    return { start, end };
  }

  #growTo(end: number, label: string): void {
    const missing = end - this.words.byteLength;
    if (missing <= 0) return;
    try {
      this.memory.grow(Math.ceil(missing / PAGE_BYTES));
    } catch (cause) {
      throw new VcycleError('out-of-memory', `No memory is left for the ${label}. Use fewer cells.`, { cause });
    }
    this.words = new Int32Array(this.memory.buffer);
  }

  free({ start, end }: Extent): void {
    const gaps = this.#gaps;
    const next = gaps.findIndex((gap) => gap.start >= end);
    const [joinsLower, joinsUpper] = [gaps[next - 1]?.end === start, gaps[next].start === end];
    const joined = { start: joinsLower ? gaps[next - 1].start : start, end: joinsUpper ? gaps[next].end : end };
    gaps.splice(next - Number(joinsLower), Number(joinsLower) + Number(joinsUpper), joined);
  }
}
