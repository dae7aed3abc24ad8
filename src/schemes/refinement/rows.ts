/** A graph on the GPU, laid out as shaders/refinement/rows.wgsl reads it. */
import { runLength, type Launch, type Resources } from '../../gpu/dispatch.ts';
import type { Stream } from '../../gpu/stream.ts';
import { groupBy } from './coarsen.ts';
import { rowSumOf, type Graph } from './graph.ts';
import type { Relaxation } from './relaxation.ts';

const QUAD_WORDS = 16;
export const GROUP_WORDS = 8;

/** Where a graph's unknowns lie in its vectors, and what its weights are multiplied by. */
export interface Storage {
  readonly slots: Uint32Array;
  readonly vectorLength: number;
  readonly scale: number;
}

export interface QuadRange {
  readonly first: number;
  readonly count: number;
}

export class Rows {
  /** The row in each lane of each quad. */
  readonly lanes: Uint32Array;
  /** The first group of terms of each quad, and the end of the last. */
  readonly groups: Uint32Array;
  /** The quads of each colour that is relaxed. */
  readonly colours: readonly QuadRange[];
  readonly all: QuadRange;
  readonly storage: Storage;
  readonly #stream: Stream;
  readonly #buffers: Record<'quads' | 'terms', GPUBuffer>;

  constructor(stream: Stream, graph: Graph, storage: Storage, { colours, steps }: Relaxation) {
    const { starts, members } = groupBy(colours, colours.reduce((most, colour) => Math.max(most, colour), 0) + 1);
    let quadCount = 0;
    const ranges = Array.from(starts.subarray(1), (end, colour) => {
      const count = Math.ceil((end - starts[colour]) / 4);
      return { first: (quadCount += count) - count, count };
    });
    this.lanes = new Uint32Array(4 * quadCount);
    ranges.forEach(({ first, count }, colour) => {
      const own = members.subarray(starts[colour], starts[colour + 1]);
      this.lanes.fill(own.at(-1) ?? 0, 4 * first, 4 * (first + count)).set(own, 4 * first);
    });
    this.groups = groupsOf(this.lanes, graph.starts, 0);
    this.colours = ranges.slice(1).filter(({ count }) => count > 0);
    this.all = { first: 0, count: quadCount };
    this.storage = storage;
    this.#stream = stream;
    this.#buffers = this.#pack(graph, steps);
  }

  #pack(graph: Graph, steps: Float64Array): Record<'quads' | 'terms', GPUBuffer> {
    const { starts, columns, conductances, inflows } = graph;
    const { lanes, groups } = this;
    const { slots, scale } = this.storage;
    const quads = new Uint32Array(QUAD_WORDS * Math.max(1, this.all.count));
    const terms = new Uint32Array(GROUP_WORDS * Math.max(1, groups[this.all.count]));
    const [quadFloats, termFloats] = [new Float32Array(quads.buffer), new Float32Array(terms.buffer)];
    for (let lane = 0; lane < lanes.length; lane++) {
      const row = lanes[lane];
      const quad = lane >> 2;
      const at = QUAD_WORDS * quad + (lane & 3);
      quads[at] = slots[row];
      quadFloats[at + 4] = scale * rowSumOf(graph, row);
      quadFloats[at + 8] = steps[row] / scale;
      if ((lane & 3) < 2) quads[at + 12] = groups[quad + (lane & 1)];
      for (let group = groups[quad], entry = starts[row]; group < groups[quad + 1]; group++, entry++) {
        const word = GROUP_WORDS * group + (lane & 3);
        const exists = entry < starts[row + 1];
        terms[word] = slots[exists ? columns[entry] : row];
        if (exists) termFloats[word + 4] = scale * (conductances[entry] + inflows[entry]);
      }
    }
    const { memory } = this.#stream;
    return { quads: memory.holding('rows of a composite grid', quads), terms: memory.holding('terms of rows', terms) };
  }

  /** The launch of a kernel that uses refinement/rows. */
  launch({ first, count }: QuadRange, resources: Resources, level: number): Launch {
    const span = {
      first,
      count,
      runLength: runLength(this.#stream.context, count),
      vectorLength: this.storage.vectorLength,
    };
    return {
      resources: { ...this.#buffers, span, ...resources },
      invocations: Math.ceil(count / span.runLength),
      bytes: 4 * ((QUAD_WORDS + 12) * count + GROUP_WORDS * (this.groups[first + count] - this.groups[first])),
      level,
    };
  }
}

/** A quad has as many groups as its longest row has entries. They are counted from `first`. */
export function groupsOf(lanes: Uint32Array, starts: Uint32Array, first: number): Uint32Array {
  const groups = new Uint32Array(lanes.length / 4 + 1).fill(first);
  for (let lane = 0; lane < lanes.length; lane++) {
    const end = groups[lane >> 2] + starts[lanes[lane] + 1] - starts[lanes[lane]];
    groups[(lane >> 2) + 1] = Math.max(groups[(lane >> 2) + 1], end);
  }
  return groups;
}
