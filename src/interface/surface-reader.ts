/** Brings to the host the values of a solution near the surface. */
import type { Assembly } from '../elliptic/assembly.ts';
import { Selection } from '../elliptic/special-matrix.ts';
import { download } from '../elliptic/transfer.ts';
import type { Stream } from '../gpu/stream.ts';
import { nearSurface, type ValueOf } from './discretise-results.ts';
import type { Discretisation } from './discretise.ts';

export interface SurfaceReader {
  /** From a wide vector, times a factor. */
  read(vector: GPUBuffer, factor: number): Promise<ValueOf>;
}

export function surfaceReader(
  stream: Stream,
  discretisation: Discretisation,
  { special, vectors }: Assembly,
): SurfaceReader {
  const { unknowns, lookUp } = nearSurface(discretisation);
  const selection = new Selection(stream, special!.slots.of(unknowns), vectors.length);
  return { read: async (vector, factor) => lookUp((await download(stream, [selection.download(vector, factor)]))[0]) };
}
