/** Bi-CGSTAB (van der Vorst 1992), preconditioned on the right. An iteration applies the preconditioner twice. */
import { copy, readNorm, type LinearSystem, type Method } from './system.ts';

export function biconjugateGradientsStabilised<Vector, Scalar>(
  system: LinearSystem<Vector, Scalar>,
  r: Vector,
): Method {
  const { space } = system;
  const [z, p, v, t, shadow] = Array.from({ length: 5 }, () => space.vector());
  const [rho, shadowV, alpha, omega, beta, tt, tr, squaredNorm] = Array.from({ length: 8 }, () => space.scalar());
  const coefficient = space.scalar();
  let hasDirection = false;

  function chooseDirection(): void {
    if (!hasDirection) copy(space, r, shadow);
    space.dot(shadow, r, rho);
    if (!hasDirection) return copy(space, r, p);
    // p = r + β(p − ωv), where β = (ρ/ρ_old)(α/ω) = ρ/(shadow·v)/ω.
    space.quotient(coefficient, space.minusOne, tr, tt);
    space.blend(p, space.one, coefficient, v);
    space.quotient(coefficient, space.one, rho, shadowV);
    space.quotient(beta, space.one, coefficient, omega);
    space.blend(p, beta, space.one, r);
  }

  const restart = (): void => void (hasDirection = false);
  return {
    restart,
    // The recurrences do not hold for a recomputed residual.
    settle: restart,
    step() {
      chooseDirection();
      hasDirection = true;
      system.precondition(p, z);
      system.apply(z, v);
      space.dot(shadow, v, shadowV);
      space.quotient(alpha, space.one, rho, shadowV);
      system.advance(alpha, z, { r, q: v, squaredNorm });

      system.precondition(r, z);
      system.apply(z, t);
      space.dot(t, t, tt);
      space.dot(t, r, tr);
      space.quotient(omega, space.one, tr, tt);
      system.advance(omega, z, { r, q: t, squaredNorm });
      return readNorm(space, squaredNorm);
    },
  };
}
