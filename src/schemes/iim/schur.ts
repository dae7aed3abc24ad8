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
import type { Solved } from '../../operator/system.ts';
import { dot } from '../../geometry/surface-points.ts';
import { flexibleGmres } from '../../krylov/fgmres.ts';
import { HostSpace, type HostScalar } from '../../krylov/host-space.ts';
import { type Goal, iterate, type Outcome } from '../../krylov/iterate.ts';
import { type LinearSystem } from '../../krylov/system.ts';
import { longestSide } from '../../problem/grid.ts';
import { largestOf } from '../../problem/sample.ts';
import type { SideTraces } from './conditions.ts';
import type { Discretisation } from './discretise.ts';
import type { Reading } from './grid-solver.ts';
import type { Jumps } from './jump-fit.ts';
import type { AugmentedOperator } from './operator.ts';
import type { Traces } from './traces.ts';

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
/** Where u all but vanishes on the surface, its residual is measured against this share of u elsewhere. */
const LEAST_SCALE = 1e-3;

/** What the source is at the surface points: f on each side, its gradient for a balance, and [f/β]. */
export interface SurfaceSource {
  readonly sides: readonly Float64Array[];
  readonly slopes: readonly Float64Array[];
  readonly jumps: Float64Array;
  /** A constant part of [u], which a body's fill leaves open. */
  readonly step: number;
}

/** A solution as the surface sees it. */
export interface SurfaceState {
  readonly jumps: Jumps;
  readonly jets: Float64Array;
  readonly traces: Traces;
  readonly mean: SideTraces;
  /** v − S u − E g */
  readonly mismatch: Float64Array;
}

interface SurfaceProblem {
  /** It holds the start, and receives the result. */
  readonly unknown: Float64Array;
  /** The problem has its own data; or, for a correction to an answer, only the mismatch of that answer. */
  readonly source?: SurfaceSource;
  readonly defect?: Float64Array;
}

export interface Augmented extends Outcome {
  readonly state: SurfaceState;
  readonly imbalance: Solved['imbalance'];
  readonly initialResidual: number;
  /** What the residual of the grid and the mismatch are measured against. */
  readonly gridNorm: number;
  readonly scale: number;
}

export function norm(vector: Float64Array): number {
  const largest = largestOf(vector);
  return largest && largest * Math.sqrt(vector.reduce((sum, value) => sum + (value / largest) ** 2, 0));
}

type Continued = Pick<SurfaceState, 'jumps' | 'jets'>;

function continued({ fit, condition }: Discretisation, unknown: Float64Array, source?: SurfaceSource): Continued {
  const { values, slopes } = condition.jumpsOf(unknown, source !== undefined);
  const jumps = { values: source?.step ? values.map((value) => value + source.step) : values, slopes };
  return { jumps, jets: fit.harmonic(jumps) };
}

/** What the irregular rows gain. Without a source all data are left out, and that is linear in the unknown. */
export function correctionsOf(
  discretisation: Discretisation,
  unknown: Float64Array,
  source?: SurfaceSource,
): Float64Array {
  return discretisation.rows.corrections(continued(discretisation, unknown, source).jets, source?.jumps);
}

/** Without a source the mismatch is linear in the unknown and the reading. */
export function stateOf(
  discretisation: Discretisation,
  unknown: Float64Array,
  source: SurfaceSource | undefined,
  { near, totals }: Reading,
  { jumps, jets } = continued(discretisation, unknown, source),
): SurfaceState {
  const { geometry, traces: traceFit, condition, balance } = discretisation;
  const traces = traceFit.of(near, jets, source?.jumps);
  const mean = {
    values: unknown.map((_, point) => traces.means[4 * point]),
    slopes: unknown.map((_, point) => dot(traces.means, 4 * point + 1, geometry.points.normals, 3 * point)),
  };
  const mismatch = condition.target.map(
    (target, point) => (source ? target : 0) - condition.measure(point, mean, jumps),
  );
  balance?.impose(mismatch, totals, mean, jumps, source);
  return { jumps, jets, traces, mean, mismatch };
}

async function evaluate<Result extends Reading>(
  discretisation: Discretisation,
  unknown: Float64Array,
  source: SurfaceSource | undefined,
  solve: (corrections: Float64Array) => Promise<Result>,
): Promise<[SurfaceState, Result]> {
  const jump = continued(discretisation, unknown, source);
  const result = await solve(discretisation.rows.corrections(jump.jets, source?.jumps));
  return [stateOf(discretisation, unknown, source, result, jump), result];
}

/**
 * The first solve on the grid goes further than the later ones, because its residual stays while the right-hand side may
 * shrink. On a fine grid it goes further still: walls and jumps make up most of ‖f‖ there, and hide a smooth residual.
 */
function firstTolerance({ geometry }: Discretisation, tolerance: number): number {
  const usual = 0.6 * GRID_SHARE * tolerance;
  return Math.min(usual, Math.max((usual * COARSE_CELLS) / Math.max(...geometry.grid.cells), LEAST_FIRST_RESIDUAL));
}

/**
 * Improves `unknown`, and leaves u in the grid's solution. The relative residual is the root of the sum of the squares
 * of two: the grid's, against its right-hand side, and the surface's, against the size of its terms.
 */
export async function solveAugmented(
  { discretisation, grid, precondition }: AugmentedOperator,
  { unknown, source, defect }: SurfaceProblem,
  goal: Pick<Goal, 'tolerance' | 'maxIterations' | 'onIteration'>,
): Promise<Augmented> {
  const { tolerance } = goal;
  const { geometry, media } = discretisation;
  const length = longestSide(geometry.grid);
  const steepness = Math.max(...media.limits.map(({ drift }) => largestOf(drift))) * length;
  const strictness = Math.sqrt(Math.max((steepness * Math.max(...geometry.grid.cells)) / MILD_STEEPNESS, 1));
  const space = new HostSpace(unknown.length, (one, other) => dot(one, 0, other, 0, one.length));
  // GMRES sees the mismatch over `scale`, whose square cannot overflow.
  const residual = space.vector();
  let [state, solved]: [SurfaceState?, Solved?] = [];
  let [scale, estimate] = [1, 1];
  const directions: Float64Array[] = [];

  async function recompute(): Promise<number> {
    const gridTolerance = state ? GRID_SHARE * tolerance : firstTolerance(discretisation, tolerance);
    const solve = (corrections: Float64Array) => grid.solve(corrections, gridTolerance);
    [state, solved] = await evaluate(discretisation, unknown, source, solve);
    const elsewhere = defect ? 0 : grid.solutionSize * Math.sqrt(unknown.length);
    const level = Math.hypot(norm(state.mean.values), LEAST_SCALE * elsewhere) / length;
    const target = defect ?? discretisation.condition.target;
    scale = Math.hypot(norm(target), norm(unknown), norm(state.mean.slopes), level) || 1;
    residual.set(state.mismatch.map((value, point) => (value + (defect?.[point] ?? 0)) / scale));
    return (estimate = Math.hypot(norm(residual), solved.relativeResidual));
  }

  function productTolerance(corrections: Float64Array): number {
    const room = grid.sourceSize / (scale * largestOf(corrections));
    const allowed = (Math.min(PRODUCT_SHARE * room, PRODUCT_SLACK) * tolerance) / (estimate * strictness);
    return Math.min(Math.max(allowed, PRODUCT_TOLERANCES.least), PRODUCT_TOLERANCES.most);
  }

  const complement: LinearSystem<Float64Array, HostScalar> = {
    space,
    apply: (direction, product) =>
      space.defer(async () => {
        if (!directions.includes(direction)) directions.push(direction);
        const respond = (corrections: Float64Array) =>
          grid.respond(directions.indexOf(direction), corrections, productTolerance(corrections));
        const [{ mismatch }] = await evaluate(discretisation, direction, undefined, respond);
        product.set(mismatch.map((value) => -value));
      }),
    precondition: (r, z) => space.defer(() => z.set(precondition(r))),
    advance: (alpha, step) =>
      space.defer(() => {
        step.forEach((part, point) => (unknown[point] += scale * alpha.value * part));
        return grid.advance(scale * alpha.value, directions.indexOf(step));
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
  const initialResidual = await recompute();
  const outcome = await iterate(method, {
    ...goal,
    rightSideNorm: 1,
    initialResidual,
    recompute,
    exactRecurrence: true,
  });
  return { ...outcome, initialResidual, scale, gridNorm: solved!.norm, state: state!, imbalance: solved!.imbalance };
}
