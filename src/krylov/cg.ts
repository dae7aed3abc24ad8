/**
 * Flexible conjugate gradients (Notay 2000). Each direction is made conjugate to the last, and each step minimises the
 * energy of the error along it. Neither needs a symmetric preconditioner, nor a residual left untouched between steps.
 */
import { readNorm, type LinearSystem, type Method } from './system.ts';

export interface ConjugateGradients<Scalar> extends Method {
  /** r·r after the last step. */
  readonly squaredNorm: Scalar;
  /** A step that reads nothing back. */
  record(): void;
}

export function conjugateGradients<Vector, Scalar>(
  system: LinearSystem<Vector, Scalar>,
  r: Vector,
): ConjugateGradients<Scalar> {
  const { space } = system;
  const [z, p, q] = Array.from({ length: 3 }, () => space.vector());
  const [alpha, beta, zq, pq, pr, squaredNorm] = Array.from({ length: 6 }, () => space.scalar());
  let hasDirection = false;

  function record(): void {
    system.precondition(r, hasDirection ? z : p);
    if (hasDirection) {
      space.dot(z, q, zq);
      space.quotient(beta, space.minusOne, zq, pq);
      space.blend(p, beta, space.one, z);
    }
    hasDirection = true;
    system.apply(p, q, { other: r, withY: pq, withOther: pr });
    space.quotient(alpha, space.one, pr, pq);
    system.advance(alpha, p, { r, q, squaredNorm });
  }

  return {
    squaredNorm,
    record,
    restart: () => void (hasDirection = false),
    settle: () => undefined,
    step() {
      record();
      return readNorm(space, squaredNorm);
    },
  };
}
