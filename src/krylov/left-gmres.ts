/**
 * GMRES (Saad and Schultz) preconditioned from the left, which minimises the estimated error M·r instead of r. When A is
 * nearly singular, even the rounding of a good correction has a larger residual than the one that it corrects, and a
 * method that minimises r declines to take it.
 */
import { flexibleGmres } from './fgmres.ts';
import { copy, type LinearSystem, type Method, type VectorSpace } from './system.ts';

/** M·A·x = M·f, for a linear M. `errors` has the vectors of the system, with the inner product for M·r. */
export function fromTheLeft<Vector, Scalar>(
  system: LinearSystem<Vector, Scalar>,
  errors: VectorSpace<Vector, Scalar>,
): LinearSystem<Vector, Scalar> {
  const product = system.space.vector();
  return {
    space: errors,
    precondition: (v, z) => copy(errors, v, z),
    apply(z, y) {
      system.apply(z, product);
      system.precondition(product, y);
    },
    advance: (alpha, p) => system.advance(alpha, p),
    residual(result, squaredNorm) {
      system.residual(product, squaredNorm);
      system.precondition(product, result);
    },
  };
}

export function leftGmres<Vector, Scalar>(
  system: LinearSystem<Vector, Scalar>,
  r: Vector,
  errors: VectorSpace<Vector, Scalar>,
): Method {
  const { space } = system;
  const error = space.vector();
  const squares = [space.scalar(), space.scalar()];
  const method = flexibleGmres(fromTheLeft(system, errors), error);
  // ‖r‖ is taken to fall in step with ‖M·r‖. Their ratio is measured whenever r may have been refilled.
  let ratio: number | undefined;

  async function measureRatio(): Promise<number> {
    system.precondition(r, error);
    space.dot(r, r, squares[0]);
    errors.dot(error, error, squares[1]);
    const [ofResidual, ofError] = await space.read(squares);
    return ofError && Math.sqrt(ofResidual / ofError);
  }

  return {
    restart() {
      ratio = undefined;
      method.restart();
    },
    async step() {
      ratio ??= await measureRatio();
      return ratio * (await method.step());
    },
    settle() {
      ratio = undefined;
      return method.settle();
    },
  };
}
