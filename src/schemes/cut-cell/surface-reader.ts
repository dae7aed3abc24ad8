/** Brings to the host the values of a solution near the surface. */
import type { Assembly } from '../../operator/assembly.ts';
import { Selection } from '../../operator/band-matrix.ts';
import type { Readout } from '../../operator/transfer.ts';
import type { Stream } from '../../gpu/stream.ts';
import type { ValueOf } from '../../operator/links.ts';
import { nearSurface } from './results.ts';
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
