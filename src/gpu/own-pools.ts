import type { Workshop } from './runner.ts';
import { VectorPool } from './vectors.ts';

/** For an inner solve, whose vectors must not be those of an outer one of the same length. */
export function withOwnPools(workshop: Workshop): Workshop {
  return { ...workshop, pool: (length) => new VectorPool(workshop.stream.memory, length) };
}
