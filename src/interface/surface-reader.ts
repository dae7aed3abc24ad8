/** Brings to the host the values of a solution near the surface. */
import type { Assembly } from '../elliptic/assembly.ts';
import { Selection } from '../elliptic/special-matrix.ts';
import type { Readout } from '../elliptic/transfer.ts';
import type { Stream } from '../gpu/stream.ts';
import type { ValueOf } from './discretise-links.ts';
import { nearSurface } from './discretise-results.ts';
import type { Discretisation } from './discretise.ts';

/** From a vector, times a factor. */
export type SurfaceReader = (vector: GPUBuffer, factor: number) => Readout<ValueOf>;

export function surfaceReader(
  stream: Stream,
  discretisation: Discretisation,
  { special, vectors }: Assembly,
): SurfaceReader {
  const { unknowns, lookUp } = nearSurface(discretisation);
  const selection = new Selection(stream, special!.slots.of(unknowns), vectors.length);
  return (vector, factor) => ({
    downloads: [selection.download(vector, factor)],
    result: ([values]) => lookUp(values),
  });
}
