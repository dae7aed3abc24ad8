/** Runs a kernel through the translator alone, with no device to choose how. */
import { Checker } from '../../src/wasm/checker.ts';
import { Heap } from '../../src/wasm/heap.ts';
import type { Run } from '../../src/wasm/sharing.ts';
import { readSource, SCRATCH_BYTES, translate, type Translation } from '../../src/wasm/translate/index.ts';
import type { Job } from '../support/run-kernel.ts';

export type Way = Omit<Translation, 'label'>;

/** The workgroups are run in stretches of this many, as threads would take them. */
const STRETCH = 7;
const heap = new Heap(false);

/** Gives the contents of all buffers afterwards. In checking mode, a finding is an error. */
export function runTranslated({ code, groups, buffers }: Job, way: Way = {}): Uint32Array[] {
  const source = readSource(code);
  const module = new WebAssembly.Module(translate(source, { label: 'kernel', ...way }));
  const sizes = [...buffers.map(({ words }) => words.byteLength), 4 + 8 * buffers.length, SCRATCH_BYTES];
  const extents = sizes.map((bytes) => heap.allocate('buffer', bytes));
  const [table, scratch] = extents.slice(-2).map(({ start }) => start);
  buffers.forEach(({ words }, at) => heap.words.set(words, extents[at].start / 4));
  heap.words.set(
    [groups, ...source.bindings.flatMap(({ binding }) => [extents[binding].start, sizes[binding]])],
    table / 4,
  );

  const checker = new Checker();
  checker.begin(
    'kernel',
    source.bindings.map(({ binding, ...declared }) => ({
      ...declared,
      buffer: extents[binding],
      bytes: sizes[binding],
    })),
  );
  const run = new WebAssembly.Instance(module, { host: { memory: heap.memory, check: checker.check } }).exports
    .run as Run;
  for (let first = 0; first < groups; first += STRETCH) run(table, first, Math.min(groups, first + STRETCH), scratch);
  const [finding] = checker.takeFindings();
  if (finding) throw new Error(finding);

  const results = buffers.map(({ words }, at) =>
    new Uint32Array(heap.memory.buffer, extents[at].start, words.length).slice(),
  );
  for (const extent of extents) heap.free(extent);
  return results;
}
