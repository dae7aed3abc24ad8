/** The augmented system on a device: the grid's matrix, the solver for it, and the preconditioner on the surface. */
import type { Workspace } from '../../gpu/runner.ts';
import { valueAt } from '../../operator/coefficients.ts';
import { extremesOn } from '../../operator/extremes.ts';
import { fluxesOn, type FluxesOf } from '../../operator/fluxes.ts';
import { mapReadout } from '../../operator/transfer.ts';
import type { CheckedProblem } from '../../problem/checked.ts';
import type { Samples } from '../../problem/sample.ts';
import type { DiscreteProblem, Fields } from '../../solve/discrete-problem.ts';
import { discretise, type Discretisation } from './discretise.ts';
import { GridSolver } from './grid-solver.ts';
import { layerModel } from './layer-model.ts';
import { gridMatrix, vectorOf } from './matrix.ts';
import { inUnits } from './results.ts';
import { removeBalanced } from './side-fluxes.ts';
import { sourceOf } from './source.ts';

export interface AugmentedOperator {
  readonly discretisation: Discretisation;
  readonly grid: GridSolver;
  /** The equation on the grid, for given jumps. */
  readonly discrete: DiscreteProblem;
  /** The same, with only the cells and fluxes that the caller gets. The error is estimated on these. */
  readonly visible: DiscreteProblem;
  /** The unknown on the surface, as the last solve left it. */
  readonly unknown: Float64Array;
  /** An approximate inverse of the Schur complement. */
  readonly precondition: (residual: Float64Array) => Float64Array;
}

/** σ, with what the irregular rows add to it. */
function reactionsOf({ geometry, media, rows }: Discretisation): Samples {
  if (media.isPlain) return media.cells.sigma;
  const cells = Float64Array.from(geometry.cut.sides, (_, cell) => valueAt(media.cells.sigma, cell));
  rows.matrix.reactions.forEach((reaction, row) => (cells[rows.cells[row]] = reaction));
  return cells;
}

/** It leaves out the cells of a body, and the fluxes that a balance replaces. Its fluxes are over the smaller β. */
async function visiblePart(discrete: DiscreteProblem, discretisation: Discretisation): Promise<DiscreteProblem> {
  const { workspace, problem, assembly } = discrete;
  const { geometry, media, balance } = discretisation;
  const units = media.units.map((unit) => unit / Math.min(...media.units));
  const onOneSide = balance?.anchored.filter(({ anchors }) => anchors.size === 1);
  const fluxesOf: FluxesOf = (part, sidesOnly) =>
    mapReadout(discrete.fluxesOf(part, sidesOnly), (faces) => {
      const scaled = inUnits(discretisation, units, faces, sidesOnly);
      // The totals of u itself are the scale for their errors, so a conductor on several sides keeps them.
      if (sidesOnly) removeBalanced(discretisation, scaled, part.time === null ? balance?.anchored : onOneSide);
      return scaled;
    });
  if (!problem.body) return { ...discrete, fluxesOf };
  const open = await vectorOf(workspace.stream, assembly, 'open cells', geometry.cut.sides);
  const extremesOf = extremesOn(workspace.stream, assembly.vectors, assembly.box.operator, open);
  return { ...discrete, fluxesOf, assembly: { ...assembly, extremesOf } };
}

export async function augmentedOperator(workspace: Workspace, problem: CheckedProblem): Promise<AugmentedOperator> {
  const discretisation = discretise(problem);
  const { assembly, cycles } = await gridMatrix(workspace, discretisation);
  const grid = await GridSolver.build(workspace.stream, assembly, discretisation);
  // The first solve reports these.
  grid.cycles = cycles;
  const fields: Fields = {
    source: (given) => ({ name: 'source', cells: sourceOf(discretisation, given).cells }),
    reactions: () => ({ name: 'sigma', cells: reactionsOf(discretisation) }),
    solution: (guess) => ({ name: 'guess', cells: guess ? sourceOf(discretisation, undefined).guessOf(guess) : 0 }),
  };
  const discrete = { workspace, problem, assembly, fields, fluxesOf: fluxesOn(workspace.stream, assembly) };
  // The model is built at its first use, since a continuous β needs no iteration.
  let model: AugmentedOperator['precondition'] | undefined;
  return {
    discretisation,
    grid,
    discrete,
    visible: await visiblePart(discrete, discretisation),
    unknown: discretisation.condition.target.slice(),
    precondition: (residual) => (model ??= layerModel(discretisation) ?? ((same) => same))(residual),
  };
}
