/** The grid's equation in the form that the shared inspection and deviation take. */
import { valueAt } from '../../operator/coefficients.ts';
import { extremesOn } from '../../operator/extremes.ts';
import { boxFluxes, type FluxesOf } from '../../operator/fluxes.ts';
import type { Fields, DiscreteProblem } from '../../solve/discrete-problem.ts';
import { mapReadout } from '../../operator/transfer.ts';
import type { Workspace } from '../../gpu/runner.ts';
import type { CheckedProblem } from '../../problem/checked.ts';
import type { Samples } from '../../problem/sample.ts';
import type { Discretisation } from './discretise.ts';
import { type GridMatrix, vectorOf } from './matrix.ts';
import { inUnits } from './results.ts';
import { removeBalanced } from './side-fluxes.ts';
import { sourceOf } from './source.ts';

/** σ, with what the irregular rows add to it. */
function reactionsOf({ geometry, media, rows }: Discretisation): Samples {
  if (media.isPlain) return media.cells.sigma;
  const cells = Float64Array.from(geometry.cut.sides, (_, cell) => valueAt(media.cells.sigma, cell));
  rows.matrix.reactions.forEach((reaction, row) => (cells[rows.cells[row]] = reaction));
  return cells;
}

/**
 * `visible` has only what the caller will see: no cell of a body, and no flux that a balance replaces. Its fluxes are in
 * the unit of the poorer side.
 */
export async function jobsOf(
  workspace: Workspace,
  problem: CheckedProblem,
  discretisation: Discretisation,
  assembly: GridMatrix,
): Promise<{ discrete: DiscreteProblem; visible: DiscreteProblem }> {
  const { stream } = workspace;
  const { geometry, media } = discretisation;
  const isBody = problem.body !== undefined;
  const fields: Fields = {
    source: (given) => ({ name: 'source', cells: sourceOf(discretisation, given).cells }),
    reactions: () => ({ name: 'sigma', cells: reactionsOf(discretisation) }),
    solution: (guess) => ({ name: 'guess', cells: guess ? sourceOf(discretisation, undefined).guessOf(guess) : 0 }),
  };
  const discrete = { workspace, problem, assembly, fields, fluxesOf: boxFluxes(stream, assembly) };

  const units = media.units.map((unit) => unit / Math.min(...media.units));
  const anchored = discretisation.balance?.anchored ?? [];
  const onOneSide = anchored.filter(({ anchors }) => anchors.size === 1);
  const fluxesOf: FluxesOf = (part, sidesOnly) =>
    mapReadout(discrete.fluxesOf(part, sidesOnly), (faces) => {
      const scaled = inUnits(geometry, units, faces, { sidesOnly, isBody });
      // The totals of u itself are the scale for their errors, so a conductor on several sides keeps them.
      if (sidesOnly) removeBalanced(problem, discretisation, scaled, part.time === null ? anchored : onOneSide);
      return scaled;
    });
  if (!isBody) return { discrete, visible: { ...discrete, fluxesOf } };
  const open = await vectorOf(stream, assembly, 'open cells', geometry.cut.sides);
  const extremesOf = extremesOn(stream, assembly.vectors, assembly.box.operator, open);
  return { discrete, visible: { ...discrete, fluxesOf, assembly: { ...assembly, extremesOf } } };
}
