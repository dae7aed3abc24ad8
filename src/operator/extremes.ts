/** The range of a solution, and the largest entry of a second vector, over the open unknowns. */
import type { Stream } from '../gpu/stream.ts';
import type { GpuVectors } from '../gpu/vectors.ts';
import type { Operator } from '../multigrid/operator.ts';
import type { Readout } from './transfer.ts';

/** As `found` in shaders/operator/extremes.wgsl. */
const RESULT_BYTES = 32;

export interface Extremes {
  readonly range: number;
  readonly largest: number;
  readonly largestOther: number;
}

/** `vector` is wide. The results are in the vectors' own units. */
export type ExtremesOf = (vector: GPUBuffer, other: GPUBuffer) => Readout<Extremes>;

/** An unknown is open if it has a volume; or without `volumes`, if its cell is. */
export function extremesOn(stream: Stream, vectors: GpuVectors, box: Operator, volumes?: GPUBuffer): ExtremesOf {
  const found = stream.memory.allocate('extremes', RESULT_BYTES + 4);
  return (vector, other) => ({
    downloads: [
      {
        count: 4,
        factor: 1,
        record(output, { first, count, firstOutput }) {
          stream.clear(found);
          for (const findsReference of [true, false]) {
            const resources = {
              params: { findsReference },
              vector,
              other,
              found,
              volumes: volumes ?? null,
              labels: null,
            };
            const details = {
              flags: { HAS_VOLUMES: !!volumes },
              resources,
              bytes: box.passBytes(findsReference ? 0 : 3),
            };
            stream.dispatch('operator/extremes', vectors.overQuads(box.on(details)));
          }
          stream.copy(found, 8 * first, output, 8 * firstOutput, 8 * count);
        },
      },
    ],
    result: ([[rise, fall, largest, largestOther]]) => ({ range: rise + fall, largest, largestOther }),
  });
}
