/**
 * Where only a very weak σ holds u, u = c + w, with the level c = (net supply)/∫σ and ∫σw = 0. The variation w hardly
 * depends on σ, and float32 loses it beside c. So the problem is solved with σ raised by a factor, and the level of its
 * answer is multiplied by that factor. That changes w by about σL²/(π²β) of its range, for the raised σ.
 */
import { OUTSIDE } from '../../geometry/box.ts';
import { valueAt } from '../../operator/coefficients.ts';
import { longestSide } from '../../problem/grid.ts';
import type { Samples } from '../../problem/sample.ts';
import type { InterfaceValues } from '../../solve/types.ts';
import { accuracyWarnings } from '../../solve/warnings.ts';
import type { Discretisation } from './discretise.ts';
import type { Geometry } from './geometry.ts';
import { lossIn, sumOf } from './regions.ts';

/** σL²/β is raised to this, for the mean σ and the least β. */
const LEAST_SIGMA = 1e-5;

/** For a problem in which nothing else holds u. It is 1 unless σ is weaker than that. */
export function sigmaFactorOf({ grid }: Geometry, beta: Samples, sigma: Samples): number {
  let [mean, least] = [0, Infinity];
  for (let cell = 0; cell < grid.cellCount; cell++) {
    mean += valueAt(sigma, cell) / grid.cellCount;
    least = Math.min(least, valueAt(beta, cell));
  }
  const factor = (LEAST_SIGMA * least) / mean / longestSide(grid) ** 2;
  return factor > 1 && factor < Infinity ? factor : 1;
}

/** In place. An interface joins all regions in one level, and a body leaves each its own. */
export function restoreLevels(discretisation: Discretisation, cells: Float64Array, surface?: InterfaceValues): void {
  const { problem, geometry, media, regions } = discretisation;
  for (const group of problem.body ? regions.map((region) => [region]) : [regions]) {
    const loss = sumOf(group, (region) => lossIn(geometry, media, region, cells));
    const shift = ((media.sigmaFactor - 1) * loss) / sumOf(group, ({ reaction }) => reaction) || 0;
    for (const { side, cells: members, points } of group) {
      for (const cell of members) cells[cell] += shift;
      const values = (side === OUTSIDE ? surface?.outside : surface?.inside)?.values;
      if (values) for (const point of points) values[point] += shift;
    }
  }
}

/** The solve has not seen the restored level, to which u is rounded. */
export async function levelRoundingWarnings(
  discretisation: Discretisation,
  values: () => Promise<Float64Array>,
  tolerance: number,
): Promise<string[]> {
  const { sigmaFactor } = discretisation.media;
  if (sigmaFactor === 1) return [];
  const cells = await values();
  const [low, high] = [Math.min, Math.max].map((extreme) => cells.reduce((one, other) => extreme(one, other)));
  return accuracyWarnings({ range: high - low, largest: (sigmaFactor * Math.abs(low + high)) / 2 }, tolerance);
}
