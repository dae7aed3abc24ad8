/** β, σ and the solids as numbers on the host, checked, and the powers of two that bring them into float32's range. */
import { invalidInput } from '../errors.ts';
import type { Grid, WallRatios } from '../problem/checked.ts';
import { finestSpacing, cellLattice, longestSide } from '../problem/grid.ts';
import { checkSamples, type Rule, type Samples } from '../problem/sample.ts';

export interface CellSamples {
  readonly beta: Samples;
  readonly sigma: Samples;
  readonly solid: Samples;
  /** Absent where β at every wall is that of the cell behind it. */
  readonly wallRatios?: WallRatios;
}

/** The range is over the open cells. An array that is the same in all of them has become a number. */
export interface Coefficient {
  readonly samples: Samples;
  readonly min: number;
  readonly max: number;
}

export interface Coefficients {
  readonly beta: Coefficient;
  readonly sigma: Coefficient;
  /** 1 in solids. Absent if there are none. */
  readonly solid: Uint8Array | undefined;
  readonly wallRatios?: WallRatios;
  /** The GPU holds β over this… */
  readonly betaUnit: number;
  /** …and the matrix over 2 to this power. */
  readonly exponent: number;
}

/** Beyond this, products of two entries of the matrix leave float32's range. */
const MAX_CONTRAST = 1e20;

/** The power of two nearest to a positive number. */
export function exponentOf(value: number): number {
  return Math.round(Math.log2(value));
}

export function maskOf(solid: Samples, grid: Grid): Uint8Array | undefined {
  const { min, max } = checkSamples('solid', solid, 'finite', cellLattice(grid));
  if (min === 0 && max === 0) return undefined;
  const mask = new Uint8Array(grid.cellCount);
  if (typeof solid === 'number') return mask.fill(1);
  for (let cell = 0; cell < mask.length; cell++) mask[cell] = solid[cell] === 0 ? 0 : 1;
  return mask;
}

function checkCoefficient(name: string, samples: Samples, rule: Rule, grid: Grid, solid?: Uint8Array): Coefficient {
  const { min, max } = checkSamples(name, samples, rule, cellLattice(grid), solid);
  if (min > max) return checkCoefficient(name, rule === 'positive' ? 1 : 0, rule, grid);
  return { samples: min === max ? min : samples, min, max };
}

function refuseContrast(name: string, what: string, contrast: number): void {
  if (contrast <= MAX_CONTRAST) return;
  const limit = `${what} spans a factor of ${contrast.toPrecision(2)}, and the limit is ${MAX_CONTRAST.toExponential()}.`;
  throw invalidInput(name, `${limit} Clip the extremes, and use "solid" for cells that do not conduct.`);
}

function shifted({ samples, min, max }: Coefficient, shift: number): Coefficient {
  const values =
    typeof samples === 'number' ? samples + shift : new Float64Array(samples).map((value) => value + shift);
  return { samples: values, min: min + shift, max: max + shift };
}

/** `shift` is added to σ. */
export function checkCoefficients(samples: CellSamples, grid: Grid, shift: number): Coefficients {
  const solid = maskOf(samples.solid, grid);
  const beta = checkCoefficient('beta', samples.beta, 'positive', grid, solid);
  const given = checkCoefficient('sigma', samples.sigma, 'non-negative', grid, solid);
  const sigma = shift > 0 ? shifted(given, shift) : given;

  const finest = finestSpacing(grid);
  const [least, greatest] = (['min', 'max'] as const).map((end) => beta[end] / finest / finest + sigma[end]);
  if (!(least > 1e-290 && greatest < 1e290)) {
    throw invalidInput('beta', 'β/h² + σ is beyond the range of float64. State the problem in other units.');
  }
  refuseContrast('beta', 'β', beta.max / beta.min);
  refuseContrast('sigma', 'β/h² + σ', greatest / least);
  const centre = (low: number, high: number): number => exponentOf(Math.sqrt(low) * Math.sqrt(high));
  const betaUnit = beta.min === beta.max ? beta.min : 2 ** centre(beta.min, beta.max);
  return { beta, sigma, solid, wallRatios: samples.wallRatios, betaUnit, exponent: centre(least, greatest) };
}

/** Of the least β over the box's length squared: a σ or a wall below this barely bends u, and only sets its level. */
const WEAK_ROW_SUM = 1e-5;
/** Of the greatest β/h²: a float32 cycle loses a row sum below this. Such a one counts as weak too, up to a limit. */
const LOST_ROW_SUM = 1e-12;
const MOST_WEAK_ROW_SUM = 1e-2;

/** The largest row sum of a cell that a preconditioner leaves out, so that a region with no others counts as floating. */
export function weakRowSumOf(grid: Grid, beta: { min: number; max: number }): number {
  const softest = beta.min / longestSide(grid) ** 2;
  const lost = (LOST_ROW_SUM * beta.max) / finestSpacing(grid) ** 2;
  return Math.min(Math.max(WEAK_ROW_SUM * softest, lost), MOST_WEAK_ROW_SUM * softest);
}

export function valueAt(samples: Samples, index: number): number {
  return typeof samples === 'number' ? samples : samples[index];
}
