/**
 * A pass for a system whose own method has stalled. A norm of the residual hardly sees the level of a good conductor,
 * and sees the rounding of a correction there far too well. So this pass minimises the estimated error instead.
 */
import { flexibleGmres } from '../krylov/fgmres.ts';
import { fromTheLeft } from '../krylov/left-gmres.ts';
import type { Pass } from '../krylov/refine.ts';
import { copy, readNorm, type LinearSystem } from '../krylov/system.ts';
import type { DiscreteProblem } from './discrete-problem.ts';
import { weighedBy } from '../operator/weighed-space.ts';

/** A pass ends where GMRES would restart, or where float32 gives out. */
const MOST_ITERATIONS = 12;
const DEEPEST_REDUCTION = 1e-5;

/** Moves the x of the system's last solve, and resolves to the share of the estimated error that is left. */
export async function minimiseError(
  { workspace, assembly: { system, vectors } }: DiscreteProblem,
  { reduction, maxIterations }: Pass,
  onIteration: (iteration: number, share: number) => void,
): Promise<{ iterations: number; share: number }> {
  const { memory } = workspace.stream;
  // Few problems come here, so the vectors are not kept.
  const borrowed: GPUBuffer[] = [];
  const borrow = (buffer: GPUBuffer): GPUBuffer => borrowed[borrowed.push(buffer) - 1];
  const space = {
    ...weighedBy(vectors, null),
    vector: () => borrow(memory.allocate('work vector', 4 * vectors.length)),
    scalar: () => borrow(vectors.scalar()),
  };
  const estimating: LinearSystem<GPUBuffer, GPUBuffer> = {
    space,
    apply: (x, y) => system.apply(x, y),
    precondition: (r, z) => copy(space, system.estimateError(r), z),
    advance: (alpha, p) => system.advance(alpha, p),
    residual: (r) => system.residual(r),
  };

  try {
    const [error, squaredNorm] = [space.vector(), space.scalar()];
    const preconditioned = fromTheLeft(estimating, space);
    preconditioned.residual(error, squaredNorm);
    space.dot(error, error, squaredNorm);
    const first = await readNorm(space, squaredNorm);
    const method = flexibleGmres(preconditioned, error, MOST_ITERATIONS);
    let [iterations, share] = [0, 1];
    do {
      share = first && (await method.step()) / first;
      onIteration(++iterations, share);
    } while (share > Math.max(reduction, DEEPEST_REDUCTION) && iterations < Math.min(maxIterations, MOST_ITERATIONS));
    await method.settle();
    await workspace.stream.submit();
    return { iterations, share };
  } finally {
    for (const buffer of borrowed) memory.free(buffer);
  }
}
