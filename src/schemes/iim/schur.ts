/**
 * The augmented system, for u on the grid and the unknown g on the surface:
 *
 *     A u + B g = f        the rows of the grid, corrected for the jumps
 *     S u + E g = v        the condition on the surface
 *
 * GMRES solves (E − S A⁻¹ B) g = v − S A⁻¹ f on the host. Each product is a multigrid solve, which may be the less
 * exact the further the residual has already fallen (Simoncini and Szyld 2003). Their solutions are kept, and combined
 * as their directions are: so the residual that GMRES knows is that of u, however inexact they were.
 */
import { dot } from '../../geometry/surface-points.ts';
import { flexibleGmres } from '../../krylov/fgmres.ts';
import { HostSpace, type HostScalar } from '../../krylov/host-space.ts';
import { type Goal, iterate } from '../../krylov/iterate.ts';
import type { LinearSystem } from '../../krylov/system.ts';
import { amplificationOf } from '../../krylov/verdict.ts';
import { exponentOf } from '../../operator/coefficients.ts';
import { SOURCE_MAGNITUDE } from '../../operator/loader.ts';
import type { Solved } from '../../operator/system.ts';
import { longestSide } from '../../problem/grid.ts';
import { largestOf } from '../../problem/sample.ts';
import type { SideTraces } from './conditions.ts';
import type { Discretisation } from './discretise.ts';
import type { GridEquation, GridSolver, Scaled } from './grid-solver.ts';
import { termsOf } from './state.ts';

const RESTART_LENGTH = 30;
/** Of the tolerance: what the rows of the grid may leave, and what each product may add to that. */
const GRID_SHARE = 0.5;
const PRODUCT_SHARE = 0.15;
/** Beyond this many cells along an axis the first solve goes further in proportion, down to a least residual. */
const COARSE_CELLS = 48;
const LEAST_FIRST_RESIDUAL = 1e-13;
/** A product's relative error is at most this times the tolerance over the residual, however large the grid's source. */
const PRODUCT_SLACK = 20;
/** A steep β and a fine grid both magnify a smooth residual. Beyond this |∇ log β|·L²/h, products are the more exact. */
const MILD_STEEPNESS = 3000;
const PRODUCT_TOLERANCES = { least: 1e-12, most: 0.1 };

export interface AugmentedOperator {
  readonly discretisation: Discretisation;
  readonly grid: GridSolver;
  /** An approximate inverse of the Schur complement. */
  readonly precondition: (residual: Float64Array) => Float64Array;
}

/** For x and a change δg of the unknown: A x + B δg = f + Σ corrections, and S x + E δg = defect. */
export interface AugmentedEquation extends GridEquation {
  readonly defect: Float64Array;
}

interface SchurControls extends Pick<Goal, 'tolerance' | 'maxIterations' | 'onIteration'> {
  readonly hasGuess: boolean;
  /** What the residual of the grid is measured against. By default that is its right-hand side. */
  readonly gridScale?: number;
  /** What the mismatch is measured against, given the traces that x and δg make. */
  surfaceScale(mean: SideTraces): number;
}

export function added(one: Float64Array, other: Float64Array, factor = 1): Float64Array {
  return one.map((value, at) => value + factor * other[at]);
}

export function norm(vector: Float64Array): number {
  const largest = largestOf(vector);
  return largest && largest * Math.sqrt(vector.reduce((sum, value) => sum + (value / largest) ** 2, 0));
}

/**
 * The first solve on the grid goes further than the later ones, because its residual stays while the right-hand side may
 * shrink. On a fine grid it goes further still: walls and jumps make up most of ‖f‖ there, and hide a smooth residual.
 */
function firstTolerance(cells: number, tolerance: number): number {
  const usual = 0.6 * GRID_SHARE * tolerance;
  return Math.min(usual, Math.max((usual * COARSE_CELLS) / cells, LEAST_FIRST_RESIDUAL));
}

/**
 * Improves x and δg in place. The relative residual is the root of the sum of the squares of the grid's and the
 * surface's. `norm` and `imbalance` are those of the grid, and `scale` is that of the surface.
 */
export async function solveSchur(
  { discretisation, grid, precondition }: AugmentedOperator,
  equation: AugmentedEquation,
  change: Float64Array,
  { hasGuess, gridScale, surfaceScale, ...goal }: SchurControls,
): Promise<Omit<Solved, 'cycles'> & { scale: number; mismatch: Float64Array }> {
  const { tolerance } = goal;
  const { geometry, media } = discretisation;
  const { vectors, box } = grid.assembly;
  const { x } = equation;
  const cells = Math.max(...geometry.grid.cells);
  const steepness = Math.max(...media.limits.map(({ drift }) => largestOf(drift))) * longestSide(geometry.grid);
  const strictness = Math.sqrt(Math.max((steepness * cells) / MILD_STEEPNESS, 1));
  const sourceSize = gridScale ? gridScale / Math.sqrt(vectors.length) : grid.sourceUnit(x) * 2 ** SOURCE_MAGNITUDE;
  const space = new HostSpace(change.length, (one, other) => dot(one, 0, other, 0, one.length));
  // GMRES sees the mismatch over `scale`, so that its square cannot overflow.
  const residual = space.vector();
  /** −A⁻¹ B times each direction. */
  const responses = new Map<Float64Array, Scaled>();
  let solved: Solved | undefined;
  let [scale, estimate, gridAmplification] = [1, 1, 1];

  async function recompute(): Promise<number> {
    const share = solved ? GRID_SHARE * tolerance : firstTolerance(cells, tolerance);
    const { corrections, stateFor } = termsOf(discretisation, change);
    solved = await grid.solve(
      { ...equation, corrections: [...equation.corrections, corrections] },
      { tolerance: gridScale ? 0 : share, floor: share * (gridScale ?? 0), hasGuess: hasGuess || solved !== undefined },
    );
    gridAmplification = amplificationOf(solved) ?? gridAmplification;
    const { mean, mismatch } = stateFor(await grid.read(x));
    scale = surfaceScale(mean) || 1;
    residual.set(added(mismatch, equation.defect).map((value) => value / scale));
    return (estimate = Math.hypot(norm(residual), solved.relativeResidual * (gridScale ? solved.norm / gridScale : 1)));
  }

  async function multiply(direction: Float64Array, product: Float64Array): Promise<void> {
    const { corrections, stateFor } = termsOf(discretisation, direction);
    const largest = largestOf(corrections);
    const share = Math.min((PRODUCT_SHARE * sourceSize) / (scale * largest), PRODUCT_SLACK);
    const allowed = Math.max((share * tolerance) / (estimate * strictness), PRODUCT_TOLERANCES.least);
    const response = {
      vector: responses.get(direction)?.vector ?? vectors.wideVector(`response ${responses.size}`),
      exponent: Math.max(exponentOf(largest || 1) - SOURCE_MAGNITUDE, -1000) - box.coefficients.exponent,
    };
    responses.set(direction, response);
    const controls = { tolerance: Math.min(allowed, PRODUCT_TOLERANCES.most), hasGuess: false };
    await grid.solve({ x: response, corrections: [corrections] }, controls);
    product.set(stateFor(await grid.read(response)).mismatch.map((value) => -value));
  }

  const complement: LinearSystem<Float64Array, HostScalar> = {
    space,
    apply: (direction, product) => space.defer(() => multiply(direction, product)),
    precondition: (r, z) => space.defer(() => z.set(precondition(r))),
    advance: (alpha, direction) =>
      space.defer(() => {
        const [weight, { vector, exponent }] = [scale * alpha.value, responses.get(direction)!];
        change.set(added(change, direction, weight));
        return vectors.blendWide(x.vector, 1, weight * 2 ** (exponent - x.exponent), vector);
      }),
    residual(r, squaredNorm) {
      space.defer(async () => void (await recompute()));
      space.dot(r, r, squaredNorm);
    },
  };

  const gmres = flexibleGmres(complement, residual, RESTART_LENGTH);
  const method = {
    restart: gmres.restart,
    step: async () => (estimate = Math.hypot(await gmres.step(), GRID_SHARE * tolerance)),
    async settle() {
      await gmres.settle();
      await space.read([]);
    },
  };
  const start = { rightSideNorm: 1, initialResidual: await recompute() };
  const outcome = { ...start, ...(await iterate(method, { ...goal, ...start, recompute, exactRecurrence: true })) };
  const amplification = (amplificationOf(outcome) ?? 1) * gridAmplification;
  return { ...solved!, ...outcome, amplification, scale, mismatch: residual.map((value) => value * scale) };
}
