import type { Workspace } from './runner.ts';
import { VectorPool } from './vectors.ts';

/** For an inner solve, whose vectors must not be those of an outer one of the same length. */
export function withOwnPools(workspace: Workspace): Workspace {
  return { ...workspace, pool: (length) => new VectorPool(workspace.stream.memory, length) };
}
