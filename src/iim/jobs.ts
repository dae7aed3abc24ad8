/** The grid's equation in the form that the shared inspection and deviation take. */
import { valueAt } from '../elliptic/coefficients.ts';
import { extremesOn } from '../elliptic/extremes.ts';
import { boxFluxes, type FluxesOf } from '../elliptic/fluxes.ts';
import type { Fields, Job } from '../elliptic/job.ts';
import { mapReadout } from '../elliptic/transfer.ts';
import type { Workshop } from '../gpu/runner.ts';
import type { CheckedProblem } from '../problem/checked.ts';
import type { Samples } from '../problem/sample.ts';
import type { Discretisation } from './discretise.ts';
import { type GridMatrix, vectorOf } from './matrix.ts';
import { inUnits } from './results.ts';
import { removeBalanced } from './side-fluxes.ts';
import { sourceOf } from './source.ts';

/** σ, with what the irregular rows add to it. */
function sinksOf({ geometry, media, rows }: Discretisation): Samples {
  if (media.isPlain) return media.cells.sigma;
  const cells = Float64Array.from(geometry.cut.sides, (_, cell) => valueAt(media.cells.sigma, cell));
  rows.matrix.sinks.forEach((sink, row) => (cells[rows.cells[row]] = sink));
  return cells;
}

/**
 * `visible` has only what the caller will see: no cell of a body, and no flux that a balance replaces. Its fluxes are in
 * the unit of the poorer side.
 */
export async function jobsOf(
  workshop: Workshop,
  problem: CheckedProblem,
  discretisation: Discretisation,
  assembly: GridMatrix,
): Promise<{ job: Job; visible: Job }> {
  const { stream } = workshop;
  const { geometry, media } = discretisation;
  const isBody = problem.body !== undefined;
  const fields: Fields = {
    source: (given) => ({ name: 'source', cells: sourceOf(discretisation, given).cells }),
    sinks: () => ({ name: 'sigma', cells: sinksOf(discretisation) }),
    solution: (guess) => ({ name: 'guess', cells: guess ? sourceOf(discretisation, undefined).guessOf(guess) : 0 }),
  };
  const job = { workshop, problem, assembly, fields, fluxesOf: boxFluxes(stream, assembly) };

  const units = media.units.map((unit) => unit / Math.min(...media.units));
  const anchored = discretisation.balance?.anchored ?? [];
  const onOneSide = anchored.filter(({ anchors }) => anchors.size === 1);
  const fluxesOf: FluxesOf = (part, sidesOnly) =>
    mapReadout(job.fluxesOf(part, sidesOnly), (faces) => {
      const scaled = inUnits(geometry, units, faces, { sidesOnly, isBody });
      // The totals of u itself are the scale for their errors, so a conductor on several sides keeps them.
      if (sidesOnly) removeBalanced(problem, discretisation, scaled, part.time === null ? anchored : onOneSide);
      return scaled;
    });
  if (!isBody) return { job, visible: { ...job, fluxesOf } };
  const open = await vectorOf(stream, assembly, 'open cells', geometry.cut.sides);
  const extremesOf = extremesOn(stream, assembly.vectors, assembly.box.operator, open);
  return { job, visible: { ...job, fluxesOf, assembly: { ...assembly, extremesOf } } };
}
