import { expect, test } from 'vitest';
import { integer, seededRandom } from '../../src/study/random.ts';
import { Heap, type Extent } from '../../src/wasm/heap.ts';
import { WASM_HEAP_BYTES } from '../../src/wasm/limits.ts';

const wordsOf = ({ words }: Heap, { start, end }: Extent): Int32Array => words.subarray(start / 4, end / 4);

test.for([false, true])('pieces come as zeros, keep what they hold, and join again (shared: %s)', (shared) => {
  const [heap, random] = [new Heap(shared), seededRandom(Number(shared))];
  const live: { extent: Extent; mark: number }[] = [];
  const free = (at: number): void => {
    const [{ extent, mark }] = live.splice(at, 1);
    expect(wordsOf(heap, extent).every((word) => word === mark)).toBe(true);
    heap.free(extent);
  };
  for (let mark = 1; mark < 2000; mark++) {
    while (live.length > 0 && random() < 0.48) free(integer(random, 0, live.length - 1));
    const bytes = 4 * Math.floor(2 ** (14 * random()));
    const extent = heap.allocate('piece', bytes);
    expect([extent.start % 16, extent.end - extent.start >= bytes, heap.isEmpty]).toEqual([0, true, false]);
    expect(wordsOf(heap, extent).some(Boolean)).toBe(false);
    wordsOf(heap, extent).fill(mark);
    live.push({ extent, mark });
  }
  while (live.length > 0) free(integer(random, 0, live.length - 1));
  expect(heap.isEmpty).toBe(true);
});

test('a piece that is freed is used again, and the memory grows only as needed', () => {
  const heap = new Heap(false);
  const [first] = [0, 1].map(() => heap.allocate('piece', 2 ** 22));
  const { byteLength } = heap.words;
  expect(byteLength).toBeLessThan(3 * 2 ** 22);
  heap.free(first);
  expect(heap.allocate('piece', 2 ** 22)).toEqual(first);
  expect(heap.words.byteLength).toBe(byteLength);
});

test('pieces of no bytes can be freed in any order', () => {
  const heap = new Heap(false);
  const pieces = [0, 64, 0, 0, 64].map((bytes) => heap.allocate('piece', bytes));
  for (const at of [1, 4, 2, 0, 3]) heap.free(pieces[at]);
  expect(heap.isEmpty).toBe(true);
});

test('what does not fit is refused by name, and the heap goes on', () => {
  const heap = new Heap(false);
  const refusal = expect.objectContaining({ code: 'too-large', message: expect.stringMatching(/solution.*4 GiB/) });
  expect(() => heap.allocate('solution', WASM_HEAP_BYTES)).toThrow(refusal);
  expect(heap.isEmpty).toBe(true);
  const half = heap.allocate('source', 2 ** 31);
  expect(() => heap.allocate('solution', 2 ** 31)).toThrow(refusal);
  expect(heap.allocate('rest', 2 ** 30).start).toBe(half.end);
});
