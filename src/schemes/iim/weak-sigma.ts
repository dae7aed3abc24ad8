/**
 * Where only a very weak σ holds u, u = c + w, with the level c = (net supply)/∫σ and ∫σw = 0. The variation w hardly
 * depends on σ, and float32 loses it beside c. So the problem is solved with σ raised by a factor, and the level of its
 * answer is multiplied by that factor. That changes w by about σL²/(π²β) of its range, for the raised σ.
 */
import { OUTSIDE } from '../../geometry/box.ts';
import { valueAt } from '../../operator/coefficients.ts';
import { onHost } from '../../problem/check-field.ts';
import type { CheckedHostField, CheckedProblem } from '../../problem/checked.ts';
import { longestSide } from '../../problem/grid.ts';
import type { InterfaceValues } from '../../solve/types.ts';
import type { Discretisation } from './discretise.ts';
import { hasAnchoringWall, type Media } from './media.ts';
import type { Geometry } from './sampling.ts';

/** σL²/β is raised to this, for the mean σ and the least β. */
const LEAST_SIGMA = Number(process.env.LS);

/** It is 1 unless σ is weaker than that, and nothing else holds u. */
export function sigmaFactorOf(problem: CheckedProblem, { grid, cut }: Geometry, { cells, units }: Media): number {
  const { body } = problem;
  if (hasAnchoringWall(problem) || (body && (body.a.kind !== 'constant' || body.a.value !== 0))) return 1;
  let [sigma, beta] = [0, Infinity];
  cut.sides.forEach((side, cell) => {
    if (body && side !== OUTSIDE) return;
    sigma += (units[side] * valueAt(cells.sigma, cell)) / grid.cellCount;
    beta = Math.min(beta, units[side] * valueAt(cells.beta, cell));
  });
  const factor = (LEAST_SIGMA * beta) / sigma / longestSide(grid) ** 2;
  return factor > 1 && factor < Infinity ? factor : 1;
}

function scaledField(field: CheckedHostField, factor: number): CheckedHostField {
  const scaled = (values: ArrayLike<number>): Float64Array => Float64Array.from(values, (value) => factor * value);
  if (field.kind === 'constant') return { ...field, value: factor * field.value };
  if (field.kind === 'array') return { ...field, data: scaled(field.data) };
  return { ...field, evaluate: (at) => scaled(field.evaluate(at)), evaluateAt: (at) => scaled(field.evaluateAt(at)) };
}

/** Two sides that share one field go on sharing it, which keeps the matrix that of the plain box. */
export function withSigmaTimes(problem: CheckedProblem, factor: number): CheckedProblem {
  if (!problem.interface) return { ...problem, sigma: scaledField(onHost(problem.sigma), factor) };
  const { sides } = problem.interface;
  const [inside, outside] = sides.map((side) => ({ ...side, sigma: scaledField(side.sigma, factor) }));
  if (sides[0].sigma === sides[1].sigma) inside.sigma = outside.sigma;
  return { ...problem, interface: { ...problem.interface, sides: [inside, outside] } };
}

/** In place. An interface joins all regions in one level, and a body leaves each its own. */
export function restoreLevels(discretisation: Discretisation, cells: Float64Array, surface?: InterfaceValues): void {
  const { problem, media, regions, labels, sigmaFactor } = discretisation;
  const levelOf = (label: number): number => (problem.body ? label - 1 : 0);
  const [sums, weights] = [new Float64Array(regions.length), new Float64Array(regions.length)];
  labels.forEach((label, cell) => {
    const sigma = media.units[regions[label - 1].side] * valueAt(media.cells.sigma, cell);
    sums[levelOf(label)] += sigma * cells[cell];
    weights[levelOf(label)] += sigma;
  });
  const shifts = sums.map((sum, level) => ((sigmaFactor - 1) * sum) / weights[level] || 0);
  labels.forEach((label, cell) => (cells[cell] += shifts[levelOf(label)]));
  for (const { side, label, points } of regions) {
    const values = (side === OUTSIDE ? surface?.outside : surface?.inside)?.values;
    if (values) for (const point of points) values[point] += shifts[levelOf(label)];
  }
}
