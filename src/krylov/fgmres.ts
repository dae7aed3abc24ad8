/**
 * Flexible GMRES (Saad 1993) with modified Gram–Schmidt, restarted from the recomputed residual. It keeps two vectors
 * for each iteration since the restart, and reads back one column of the Hessenberg matrix in each.
 */
import { HessenbergLeastSquares } from './least-squares.ts';
import type { LinearSystem, Method } from './system.ts';

export function flexibleGmres<Vector, Scalar>(
  system: LinearSystem<Vector, Scalar>,
  r: Vector,
  restartLength = 12,
): Method {
  const { space } = system;
  // The basis is orthogonal. The host scales each vector to length 1 once it has read its length.
  const basis = [r];
  const corrections: Vector[] = [];
  const overlaps: Scalar[] = [];
  const [firstSquared, lastSquared, coefficient] = Array.from({ length: 3 }, () => space.scalar());
  let size = 0;
  let firstLength = 1;
  let problem = new HessenbergLeastSquares(0);

  async function settle(): Promise<void> {
    if (size === 0) return;
    for (const [index, weight] of problem.solve().entries()) {
      await space.assign(coefficient, index === 0 && weight !== 0 ? weight / firstLength : weight);
      system.advance(coefficient, corrections[index]);
    }
    size = 0;
  }

  function orthogonalise(w: Vector): void {
    for (let index = 0; index <= size; index++) {
      const overlap = (overlaps[index] ??= space.scalar());
      space.dot(basis[index], w, overlap);
      space.quotient(coefficient, space.minusOne, overlap, index === 0 ? firstSquared : space.one);
      space.blend(w, space.one, coefficient, basis[index]);
    }
    space.dot(w, w, lastSquared);
  }

  async function step(): Promise<number> {
    if (size === restartLength) {
      await settle();
      system.residual(r, firstSquared);
    }
    if (size === 0) space.dot(r, r, firstSquared);
    const z = (corrections[size] ??= space.vector());
    const w = (basis[size + 1] ??= space.vector());
    system.precondition(basis[size], z);
    system.apply(z, w);
    orthogonalise(w);

    const [first, last, ...column] = await space.read([firstSquared, lastSquared, ...overlaps.slice(0, size + 1)]);
    const length = Math.sqrt(last);
    // The first basis vector is r itself, unscaled, and so is its correction.
    if (size === 0) problem = new HessenbergLeastSquares((firstLength = Math.sqrt(first)));
    if (firstLength === 0) return 0;
    column[0] /= firstLength;
    const estimate = problem.append([...column, length].map((entry) => (size === 0 ? entry / firstLength : entry)));
    await space.assign(coefficient, length > 0 ? 1 / length : 0);
    space.blend(w, coefficient, space.zero, r);
    size++;
    return estimate;
  }

  return { restart: () => void (size = 0), step, settle };
}
