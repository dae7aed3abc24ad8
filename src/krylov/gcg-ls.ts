/**
 * The generalised conjugate gradient, least squares method (Axelsson 1987). Each step minimises ‖r‖ over all the
 * directions kept, which is a single projection because their images under A are kept orthogonal.
 */
import { readNorm, type LinearSystem, type Method } from './system.ts';

/** `precondition` may take its time, as inner solves do. It starts afresh after `memory` directions. */
export function gcgLeastSquares<Vector, Scalar>(
  system: Omit<LinearSystem<Vector, Scalar>, 'precondition'>,
  r: Vector,
  precondition: (r: Vector, z: Vector) => Promise<void> | void,
  memory = 12,
): Method {
  const { space } = system;
  const directions: { p: Vector; q: Vector; squaredLength: Scalar }[] = [];
  const [overlap, coefficient, squaredNorm] = Array.from({ length: 3 }, () => space.scalar());
  let size = 0;
  const restart = (): void => void (size = 0);

  async function step(): Promise<number> {
    if (size === memory) restart();
    directions[size] ??= { p: space.vector(), q: space.vector(), squaredLength: space.scalar() };
    const { p, q, squaredLength } = directions[size];
    await precondition(r, p);
    system.apply(p, q);
    for (const earlier of directions.slice(0, size++)) {
      space.dot(earlier.q, q, overlap);
      space.quotient(coefficient, space.minusOne, overlap, earlier.squaredLength);
      space.blend(p, space.one, coefficient, earlier.p);
      space.blend(q, space.one, coefficient, earlier.q);
    }
    space.dot(q, q, squaredLength);
    space.dot(q, r, overlap);
    space.quotient(coefficient, space.one, overlap, squaredLength);
    system.advance(coefficient, p, { r, q, squaredNorm });
    return readNorm(space, squaredNorm);
  }

  // A recomputed residual is not orthogonal to the old images.
  return { restart, step, settle: restart };
}
