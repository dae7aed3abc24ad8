/** The bare preconditioner, repeated: x += M⁻¹ r. */
import { readNorm, type LinearSystem, type Method } from './system.ts';

export function richardson<Vector, Scalar>(system: LinearSystem<Vector, Scalar>, r: Vector): Method {
  const { space } = system;
  const [z, q] = [space.vector(), space.vector()];
  const squaredNorm = space.scalar();
  return {
    restart: () => undefined,
    settle: () => undefined,
    step() {
      system.precondition(r, z);
      system.apply(z, q);
      system.advance(space.one, z, { r, q, squaredNorm });
      return readNorm(space, squaredNorm);
    },
  };
}
