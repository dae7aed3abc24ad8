/**
 * Neumann–Neumann iterative substructuring (Miller and Puckett 2013). The unknowns are the values v on the panels.
 * Given v, each side is a Dirichlet problem, and the outflows of the two add up to a mismatch g(v) = b − C·v.
 * Bi-CGSTAB solves C·v = b on the host, preconditioned by Σ wₛ·Sₛ⁻¹, where Sₛ⁻¹ is a Neumann problem on side s.
 *
 * The jumps are already in the source of the coupled system, so one v serves both sides.
 */
import type { Operands, OuterMethod } from '../../operator/system.ts';
import { biconjugateGradientsStabilised } from '../../krylov/bicgstab.ts';
import { HostSpace, type HostScalar } from '../../krylov/host-space.ts';
import type { LinearSystem } from '../../krylov/system.ts';
import type { Subdomains } from './subdomains.ts';

/** What a Dirichlet solve may leave, as a share of the outer goal. The solves get cheaper as the steps get smaller. */
const SHARE_OF_GOAL = 0.03;

/** `goal` is the norm to which the coupled residual must fall. */
export function substructuring(sides: Subdomains, operands: Operands, goal: number): OuterMethod {
  const space = new HostSpace(sides.panelCount, (one, other) => sides.innerProduct(one, other));
  const [values, mismatch] = [space.vector(), space.vector()];
  const back = space.scalar();
  const floor = SHARE_OF_GOAL * goal;
  const cyclesBefore = sides.cycles;
  const solveSides = async (): Promise<void> => mismatch.set(await sides.solveWithSource(operands, values, floor));

  const capacitance: LinearSystem<Float64Array, HostScalar> = {
    space,
    apply: (v, result) => space.defer(async () => result.set((await sides.mismatchOf(v, floor)).map((flux) => -flux))),
    precondition: (g, result) => space.defer(async () => result.set(await sides.valuesFor(g))),
    advance(alpha, step, residual) {
      space.blend(values, space.one, alpha, step);
      if (!residual) return;
      space.quotient(back, space.minusOne, alpha, space.one);
      space.blend(residual.r, space.one, back, residual.q);
      space.dot(residual.r, residual.r, residual.squaredNorm);
    },
    residual(r, squaredNorm) {
      space.defer(solveSides);
      space.dot(r, r, squaredNorm);
    },
  };

  const method = biconjugateGradientsStabilised(capacitance, mismatch);
  let started = false;
  return {
    get cycles() {
      return sides.cycles - cyclesBefore;
    },
    restart: method.restart,
    async step() {
      if (!started) {
        values.set(await sides.valuesIn(operands.x));
        await solveSides();
        started = true;
      }
      return method.step();
    },
    async settle() {
      await method.settle();
      await solveSides();
    },
  };
}
