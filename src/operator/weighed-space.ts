import type { VectorSpace } from '../krylov/system.ts';
import type { GpuVectors } from '../gpu/vectors.ts';

/** The same vectors with another inner product, which scales each entry by its weight first. */
export function weighedBy(vectors: GpuVectors, weights: GPUBuffer | null): VectorSpace<GPUBuffer, GPUBuffer> {
  const { zero, one, minusOne } = vectors;
  return {
    zero,
    one,
    minusOne,
    vector: () => vectors.vector(),
    scalar: () => vectors.scalar(),
    dot: (x, y, result) => vectors.dot(x, y, result, weights),
    blend: (...operands) => vectors.blend(...operands),
    quotient: (...operands) => vectors.quotient(...operands),
    assign: (scalar, value) => vectors.assign(scalar, value),
    read: (scalars) => vectors.read(scalars),
  };
}
