/** The two materials. Over β, each side's equation is Δu = −drift·∇u + decay·u − f/β. */
import { INSIDE, OUTSIDE } from '../../geometry/box.ts';
import { onHost } from '../../problem/check-field.ts';
import type { CheckedHostField, CheckedMaterial, CheckedProblem, WallRatios } from '../../problem/checked.ts';
import { longestSide, sideLattice } from '../../problem/grid.ts';
import { largestOf, sample, type Samples } from '../../problem/sample.ts';
import { constantField, type Geometry, sampleBeta, sampleCells, sampleLimit } from './sampling.ts';
import { raiseSteepBeta } from './steep-beta.ts';
import { wallRatiosOver } from './wall-ratios.ts';

export type Material = Pick<CheckedMaterial, 'beta' | 'sigma' | 'source' | 'exact'>;

/** A side's coefficients at the surface points. */
export interface Limits {
  readonly beta: Float64Array;
  /** ∇ log β */
  readonly drift: Float64Array;
  /** σ/β */
  readonly decay: Float64Array;
}

export interface Media {
  readonly materials: readonly Material[];
  readonly limits: readonly Limits[];
  /** Each side's equation is divided by its unit on the grid. */
  readonly units: readonly number[];
  /** As the grid takes them: a steep β has been raised. */
  readonly cells: { readonly beta: Samples; readonly sigma: Samples; readonly wallRatios?: WallRatios };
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

function limitsOf(geometry: Geometry, material: Material, side: number): Limits {
  const [beta, drift] = sampleBeta(geometry, material.beta, side);
  const sigma = sampleLimit(geometry, material.sigma, side, 'non-negative');
  return { beta, drift, decay: sigma.map((value, point) => Math.max(value, 0) / beta[point]) };
}

/**
 * A body is filled with a uniform material like that around it. Its σ fixes the level of u if no wall does, but stays
 * small: that of a time step would put a layer into the body, and so into the jump, which would cost an order.
 */
function fillBody(problem: CheckedProblem, geometry: Geometry): Material[] {
  const [beta, sigma, source] = [problem.beta, problem.sigma, problem.source].map(onHost);
  const outside = { beta, sigma, source, exact: problem.exact };
  const limits = limitsOf(geometry, outside, OUTSIDE);
  const ownBeta = beta.kind === 'constant' ? beta.value : Math.exp(meanOf(limits.beta.map(Math.log)));
  const ownSigma = sigma.kind === 'constant' ? sigma.value : ownBeta * meanOf(limits.decay);
  const mildSigma = (10 * ownBeta) / longestSide(problem.grid) ** 2;
  const isHeld = hasAnchoringWall(problem) || ownSigma > Number(process.env.FS) * mildSigma;
  const inside = {
    beta: constantField(beta.name, ownBeta),
    sigma: constantField(sigma.name, isHeld ? Math.min(ownSigma, mildSigma) : mildSigma),
    source: constantField(source.name, 0),
    exact: undefined,
  };
  return [inside, outside];
}

export function mediaOf(problem: CheckedProblem, geometry: Geometry): Media {
  const materials: readonly Material[] = problem.interface?.sides ?? fillBody(problem, geometry);
  const [betas, sigmas] = (['beta', 'sigma'] as const).map((key) => materials.map((material) => material[key]));
  const constants = betas.flatMap((field) => (field.kind === 'constant' ? [field.value] : []));
  const units = constants.length === 2 ? constants : [1, 1];
  const cells = {
    beta: sampleCells(geometry, betas, 'positive', units),
    sigma: sampleCells(geometry, sigmas, 'non-negative', units),
  };
  const limits = materials.map((material, side) => limitsOf(geometry, material, side));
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
  const wallRatios = wallRatiosOver(problem, geometry, betas, { sampled: cells.beta, raised });
  return { materials, limits, units, cells: { ...cells, beta: raised, wallRatios }, isPlain };
}

/** To within what reading the two a little apart accounts for. */
function agree(one: Float64Array, other: Float64Array, key: keyof Limits): boolean {
  const largest = largestOf(one);
  const slack = (at: number): number => (key === 'beta' ? 1e-5 * one[at] : 0.02 * largest);
  return one.every((value, at) => Math.abs(value - other[at]) <= slack(at));
}
