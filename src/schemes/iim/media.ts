/** The two materials. Over β, each side's equation is Δu = −drift·∇u + decay·u − f/β. */
import { INSIDE, OUTSIDE } from '../../geometry/box.ts';
import { valueAt, type CellSamples } from '../../operator/coefficients.ts';
import { cellBehind, wallRatiosOf } from '../../operator/wall-beta.ts';
import type { CheckedHostField, CheckedMaterial, CheckedProblem } from '../../problem/checked.ts';
import { longestSide, sideLattice } from '../../problem/grid.ts';
import { largestOf, sample, type Samples } from '../../problem/sample.ts';
import { materialsOf } from '../cut-cell/materials.ts';
import { type Geometry, liesAcross } from './geometry.ts';
import { constantField, sampleGradient, sampleLimit } from './sampling.ts';
import { raiseSteepBeta } from './steep-beta.ts';
import { sigmaFactorOf } from './weak-sigma.ts';

/** σL²/β in a body is at most this… */
const MILD_SIGMA = 10;
/** …and is raised to it from below this, if it is the body that fixes the level of u. */
const WEAK_SIGMA = 0.1;

/** A side's coefficients at the surface points. */
export interface Limits {
  readonly beta: Float64Array;
  /** ∇ log β */
  readonly drift: Float64Array;
  /** σ/β */
  readonly decay: Float64Array;
}

export interface Media {
  readonly materials: readonly CheckedMaterial[];
  readonly limits: readonly Limits[];
  /** Each side's equation is divided by its unit on the grid. */
  readonly units: readonly number[];
  /** As the grid takes them: a steep β has been raised. */
  readonly cells: CellSamples;
  /** The σ of `limits` and `cells` is that of `materials` times this. It is 1 unless that σ is very weak. */
  readonly sigmaFactor: number;
  /** Whether that leaves coefficients that are smooth across the surface, and so the matrix of the plain box. */
  readonly isPlain: boolean;
}

export function isZero(samples: Samples): boolean {
  return typeof samples === 'number' ? samples === 0 : samples.every((value: number) => value === 0);
}

export function meanOf(values: Float64Array): number {
  return values.reduce((sum, value) => sum + value / values.length, 0);
}

/** Whether some wall fixes the level of u. */
export function hasAnchoringWall({ grid, walls }: CheckedProblem): boolean {
  return walls.some(({ a, axis, end }) => !isZero(sample(a, sideLattice(grid, axis, end))));
}

/** The samples of each side over that side's divisor. They stay one number where they can. */
export function overSides(
  { cut: { sides } }: Geometry,
  fields: readonly CheckedHostField[],
  samples: Samples,
  divisors: readonly number[],
): Samples {
  const [inside, outside] = fields.map((field, side) =>
    field.kind === 'constant' ? field.value / divisors[side] : NaN,
  );
  if (inside === outside) return outside;
  if (divisors.every((divisor) => divisor === 1)) return samples;
  return new Float64Array(sides.length).map((_, cell) => valueAt(samples, cell) / divisors[sides[cell]]);
}

function limitsOf(geometry: Geometry, material: CheckedMaterial, side: number, sigmaFactor = 1): Limits {
  const beta = sampleLimit(geometry, material.beta, side, 'positive');
  const sigma = sampleLimit(geometry, material.sigma, side, 'non-negative');
  const decay = sigma.map((value, point) => (sigmaFactor * Math.max(value, 0)) / beta[point]);
  return { beta, drift: sampleGradient(geometry, material.beta, side, 'positive'), decay };
}

/**
 * A body is filled with a uniform material like that around it. Its σ keeps the matrix regular if no wall does, but stays
 * small: a large one would put a layer into the body, and so into the jump, which would cost an order.
 */
function fillBody(geometry: Geometry, outside: CheckedMaterial, needsSigma: boolean): CheckedMaterial {
  const { beta, sigma, source } = outside;
  const limits = limitsOf(geometry, outside, OUTSIDE);
  const ownBeta = beta.kind === 'constant' ? beta.value : Math.exp(meanOf(limits.beta.map(Math.log)));
  const ownSigma = sigma.kind === 'constant' ? sigma.value : ownBeta * meanOf(limits.decay);
  const unit = ownBeta / longestSide(geometry.grid) ** 2;
  const isMild = ownSigma > MILD_SIGMA * unit || (needsSigma && ownSigma < WEAK_SIGMA * unit);
  return {
    ...outside,
    beta: constantField(beta.name, ownBeta),
    sigma: constantField(sigma.name, isMild ? MILD_SIGMA * unit : ownSigma),
    source: constantField(source.name, 0),
    exact: undefined,
  };
}

export function mediaOf(problem: CheckedProblem, geometry: Geometry): Media {
  const [inside, outside] = materialsOf(problem);
  const a = problem.body?.a;
  const [wallHolds, bodyHolds] = [
    hasAnchoringWall(problem),
    a !== undefined && !(a.kind === 'constant' && a.value === 0),
  ];
  const materials = [inside ?? fillBody(geometry, outside!, bodyHolds && !wallHolds), outside!];
  const [betas, sigmas] = (['beta', 'sigma'] as const).map((key) => materials.map((material) => material[key]));
  const beta = geometry.sampleCells((side) => betas[side], 'positive');
  const sigma = geometry.sampleCells((side) => sigmas[side], 'non-negative');
  const sigmaFactor = wallHolds || bodyHolds ? 1 : sigmaFactorOf(geometry, beta, sigma);
  const constants = betas.flatMap((field) => (field.kind === 'constant' ? [field.value] : []));
  const units = constants.length === 2 ? constants : [1, 1];
  const sigmaUnits = units.map((unit) => unit / sigmaFactor);
  const cells = {
    beta: overSides(geometry, betas, beta, units),
    sigma: overSides(geometry, sigmas, sigma, sigmaUnits),
  };
  const limits = materials.map((material, side) => limitsOf(geometry, material, side, sigmaFactor));
  // One formula or array for both sides may still jump at the surface.
  const isSmooth = (fields: CheckedHostField[], samples: Samples, ...keys: (keyof Limits)[]): boolean =>
    typeof samples === 'number' ||
    (fields[INSIDE] === fields[OUTSIDE] && keys.every((key) => agree(limits[INSIDE][key], limits[OUTSIDE][key], key)));
  const isPlain =
    geometry.points.count === 0 ||
    (isSmooth(betas, cells.beta, 'beta', 'drift') && isSmooth(sigmas, cells.sigma, 'decay'));
  const isContinuous = constants.length < 2 && agree(limits[INSIDE].beta, limits[OUTSIDE].beta, 'beta');
  if (isContinuous) limits[INSIDE] = isPlain ? limits[OUTSIDE] : { ...limits[INSIDE], beta: limits[OUTSIDE].beta };
  const drifts = limits.map(({ drift }) => drift);
  const raised = raiseSteepBeta(geometry, cells.beta, drifts);
  // A side's formula need not hold across the surface, so a wall's face that lies there keeps the β of its cell.
  const wallRatios = wallRatiosOf(problem, betas, geometry.cut.sides)?.map((ratios, direction) =>
    ratios?.map((ratio, face) => {
      const cell = cellBehind(problem.grid, { axis: direction >> 1, end: direction & 1 ? 1 : 0 }, face);
      return liesAcross(geometry, cell, direction) ? 1 : (ratio * valueAt(cells.beta, cell)) / valueAt(raised, cell);
    }),
  );
  return { materials, limits, units, cells: { ...cells, beta: raised, solid: 0, wallRatios }, sigmaFactor, isPlain };
}

/** Whether two limits are equal, but for the small distance between the points at which they were read. */
function agree(one: Float64Array, other: Float64Array, key: keyof Limits): boolean {
  const largest = largestOf(one);
  const slack = (at: number): number => (key === 'beta' ? 1e-5 * one[at] : 0.02 * largest);
  return one.every((value, at) => Math.abs(value - other[at]) <= slack(at));
}
