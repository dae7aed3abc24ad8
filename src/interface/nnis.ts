/**
 * Neumann–Neumann iterative substructuring (Miller and Puckett 2013). The unknowns are the values v on the patches.
 * Given v, each side is a Dirichlet problem, and the outflows of the two add up to a mismatch g(v) = b − C·v.
 * Bi-CGSTAB solves C·v = b on the host, preconditioned by Σ wₛ·Sₛ⁻¹, where Sₛ⁻¹ is a Neumann problem on side s.
 *
 * The jumps are already in the source of the coupled system, so one v serves both sides. No link joins the sides of the
 * inner matrices, and one multigrid solves both at once. All values are in the scaled units of the GPU's vectors.
 */
import { assemble, type Assembly } from '../elliptic/assembly.ts';
import { exponentOf } from '../elliptic/coefficients.ts';
import { largestOf, SOURCE_MAGNITUDE } from '../elliptic/loader.ts';
import type { Aim, Operands, OuterMethod } from '../elliptic/system.ts';
import type { Workshop } from '../gpu/runner.ts';
import { wordsOf } from '../gpu/vectors.ts';
import { biconjugateGradientsStabilised } from '../krylov/bicgstab.ts';
import { HostSpace, type HostScalar } from '../krylov/host-space.ts';
import type { LinearSystem } from '../krylov/system.ts';
import type { CheckedProblem } from '../problem/checked.ts';
import { addSurfaceTerms, specialRows, type SurfaceData } from './discretise-closures.ts';
import type { Sided } from './discretise-materials.ts';
import { patchProbes } from './discretise-results.ts';
import type { Discretisation } from './discretise.ts';
import type { SurfaceReader } from './surface-reader.ts';

/** The preconditioner needs no more than this of its Neumann solves. */
const NEUMANN_TOLERANCE = 1e-3;
/** A Dirichlet solve may leave this share of the goal, so that it loosens as the mismatch falls… */
const SHARE_OF_GOAL = 0.1;
/** …within these bounds. */
const [TIGHTEST, LOOSEST] = [1e-12, 1e-3];
const INNER_ITERATIONS = 60;

interface Parts {
  readonly workshop: Workshop;
  readonly discretisation: Discretisation;
  readonly reader: SurfaceReader;
  readonly coupled: Assembly;
  readonly dirichlet: Assembly;
  readonly neumann: Assembly;
}

/**
 * A side that floats has no Neumann solution, so σ is raised. This much is about what the other side would draw from
 * it, which gives the constant its true weight at any h.
 */
function helmholtzShift({ grid }: CheckedProblem, { box }: Assembly): number {
  const lengths = grid.spacing.slice(0, grid.dimension).map((h, axis) => h * grid.cells[axis]);
  return (10 * box.coefficients.beta.min) / Math.max(...lengths) ** 2;
}

export async function prepareNnis(
  problem: CheckedProblem,
  given: Omit<Parts, 'dirichlet' | 'neumann'>,
  shift: number,
): Promise<Aim['outerMethod']> {
  const { workshop, discretisation, coupled } = given;
  const closed = (closure: 'dirichlet' | 'neumann', extraShift: number): Promise<Assembly> =>
    assemble(workshop, problem, {
      cells: { ...discretisation.cells, solid: discretisation.cells.solid ?? 0 },
      special: specialRows(discretisation, closure),
      shift: shift + extraShift,
      method: 'fgmres',
    });
  const parts = {
    ...given,
    dirichlet: await closed('dirichlet', 0),
    neumann: await closed('neumann', helmholtzShift(problem, coupled)),
  };
  return (operands, goal) => substructuring(parts, operands, goal);
}

function substructuring(parts: Parts, { x, f }: Operands, goal: number): OuterMethod {
  const { workshop, discretisation, reader, coupled, dirichlet, neumann } = parts;
  const { numbering, patchSides } = discretisation;
  const scale = 2 ** -coupled.box.coefficients.exponent;
  const c = patchSides.map((side) => side!.conductances.map((conductance) => conductance * scale));
  const shares = c.map((own, side) =>
    own.map((conductance, patch) => conductance / (conductance + c[1 - side][patch])),
  );
  // A mismatch is shared out between the two rows of its patch, and so counts as it does in the coupled residual.
  const rowWeight = (side: number, patch: number): number =>
    shares[side][patch] * coupled.lowOrder!.specialWeights[numbering.rowOf(patchSides[side]!.unknowns[patch])];
  const space = new HostSpace(c[0].map((_, patch) => Math.hypot(rowWeight(0, patch), rowWeight(1, patch))));
  const inner = { x: coupled.vectors.wideVector(3), f: coupled.vectors.wideVector(4) };
  const [values, mismatch] = [space.vector(), space.vector()];
  let cycles = 0;

  const termsOf = (data: SurfaceData): Float64Array =>
    addSurfaceTerms(discretisation, data, new Float64Array(numbering.unknowns.length));
  const probesOf = async (vector: GPUBuffer, factor = 1): Promise<Sided<Float64Array>> =>
    patchProbes(discretisation, await reader.read(vector, factor));
  const outflow = (probes: Sided<Float64Array>, v: Float64Array, patch: number): number =>
    c[0][patch] * (probes[0][patch] - v[patch]) + c[1][patch] * (probes[1][patch] - v[patch]);

  /** The probes of the solution whose only source is these terms, in the problem's units, on the special rows. */
  async function respond(assembly: Assembly, terms: Float64Array, tolerance: number): Promise<Sided<Float64Array>> {
    const exponent = exponentOf(largestOf(terms) || 1) - SOURCE_MAGNITUDE;
    const factor = 2 ** (exponent - assembly.box.coefficients.exponent);
    workshop.stream.clear(inner.f);
    await assembly.special!.set(inner.f, terms, 2 ** -exponent);
    cycles += (await assembly.system.solve(inner, { tolerance, hasGuess: false, maxIterations: INNER_ITERATIONS }))
      .cycles;
    return probesOf(inner.x, factor);
  }

  /** Solves both sides for the present v, with the true source, into x. */
  async function solveSides(): Promise<void> {
    workshop.stream.copy(f, 0, inner.f, 0, f.size);
    const terms = termsOf({ closure: 'dirichlet', values: [values, values] });
    await dirichlet.special!.rows.write(inner.f, wordsOf(terms, scale), 'add');
    const aim = {
      tolerance: TIGHTEST,
      floor: 3 * SHARE_OF_GOAL * goal,
      hasGuess: true,
      maxIterations: INNER_ITERATIONS,
    };
    cycles += (await dirichlet.system.solve({ x, f: inner.f }, aim)).cycles;
    const probes = await probesOf(x);
    mismatch.forEach((_, patch) => (mismatch[patch] = outflow(probes, values, patch)));
  }

  const capacitance: LinearSystem<Float64Array, HostScalar> = {
    space,
    apply: (v, result) =>
      space.defer(async () => {
        const tolerance = Math.min(
          LOOSEST,
          Math.max(TIGHTEST, (SHARE_OF_GOAL * goal) / Math.sqrt(space.innerProduct(mismatch, mismatch))),
        );
        const probes = await respond(dirichlet, termsOf({ closure: 'dirichlet', values: [v, v] }), tolerance);
        result.forEach((_, patch) => (result[patch] = -outflow(probes, v, patch)));
      }),
    // The weights are the squares of each side's share of the stiffness: ¼ each for equal β, and 1 and 0 at a high contrast.
    precondition: (g, result) =>
      space.defer(async () => {
        const inflows = shares.map((share) => g.map((flux, patch) => share[patch] * flux));
        const [inside, outside] = inflows.map((inflow) => inflow.map((flux) => -flux / scale));
        const probes = await respond(
          neumann,
          termsOf({ closure: 'neumann', outflows: [inside, outside] }),
          NEUMANN_TOLERANCE,
        );
        const part = (side: number, patch: number): number =>
          shares[side][patch] * (probes[side][patch] + inflows[side][patch] / c[side][patch]);
        result.forEach((_, patch) => (result[patch] = part(0, patch) + part(1, patch)));
      }),
    advance(alpha, step, residual) {
      space.blend(values, space.one, alpha, step);
      if (!residual) return;
      const back = space.scalar();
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
      return cycles;
    },
    restart: method.restart,
    async step() {
      if (!started) {
        const probes = await probesOf(x);
        values.forEach(
          (_, patch) => (values[patch] = shares[0][patch] * probes[0][patch] + shares[1][patch] * probes[1][patch]),
        );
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
