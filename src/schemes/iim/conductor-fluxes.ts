/**
 * The fluxes through the faces within a good conductor. The method's error in u is of one size on both sides of the
 * surface, so it swamps the small gradient of a conductor. The cut cells conserve, and their error in the flux does not
 * grow with the contrast. So these faces are taken from a solve by cut cells, which is run only when they are read.
 */
import { cellBeyond, INSIDE } from '../../geometry/box.ts';
import { vectorAt } from '../../geometry/surface-points.ts';
import { withOwnPools } from '../../gpu/own-pools.ts';
import type { Workspace } from '../../gpu/runner.ts';
import { faceIndices } from '../../operator/fluxes.ts';
import { setUp, type Request, type Setup } from '../../solve/setup.ts';
import { cutCellScheme } from '../cut-cell/scheme.ts';
import type { Discretisation } from './discretise.ts';
import { faceCentre, liesAcross } from './geometry.ts';
import type { Region } from './regions.ts';
import { sideValues } from './results.ts';
import type { SurfaceState } from './state.ts';

/** A conductor's gradient is swamped if it is less than this share of the other side's. */
const SMALL_GRADIENT = 0.1;
/** The flux is β times a difference of u, so the cut cells are solved as far as the arithmetic goes. */
const TOLERANCE = 1e-13;

function swampedConductors(discretisation: Discretisation, state: SurfaceState): Region[] {
  const gradients = [0, 1].map((side) => sideValues(discretisation, state, side).gradients);
  const steepest = ({ points }: Region, side: number): number =>
    points.reduce((most, point) => Math.max(most, Math.hypot(...vectorAt(gradients[side], point))), 0);
  return (discretisation.balance?.conductors ?? []).filter(
    (region) => steepest(region, region.side) < SMALL_GRADIENT * steepest(region, 1 - region.side),
  );
}

/** Gives a function that corrects the faces of an answer in place. */
export function conductorFluxes(
  workspace: Workspace,
  discretisation: Discretisation,
): (faces: Float64Array[], state: SurfaceState, source: Request['source']) => Promise<void> {
  const { problem, geometry, media } = discretisation;
  const { grid, cut, points } = geometry;
  const coupled = { ...problem, solver: { ...problem.solver, method: 'coupled' as const } };
  let cutCells: Setup | undefined;

  return async (faces, state, source) => {
    const conductors = swampedConductors(discretisation, state);
    if (conductors.length === 0) return;
    cutCells ??= await setUp(withOwnPools(workspace), coupled, cutCellScheme);
    await cutCells.solve({ source, guess: undefined, tolerance: TOLERANCE, onProgress: undefined });
    const [conserved, surface] = [await cutCells.readFluxes(), await cutCells.readInterface!()];

    /** The cut cells give a cut face the mean flux of both sides. So it takes the flux at the nearest point instead. */
    function fluxAt(cell: number, direction: number): number {
      const [axis, side, beyond] = [direction >> 1, cut.sides[cell], cellBeyond(cut.box, cell, direction)];
      const mayBeCut = cut.firstPieces[cell] > 0 && (beyond < 0 || cut.firstPieces[beyond] > 0);
      if (!mayBeCut) return conserved[axis][faceIndices(problem, cell, direction)[0]];
      const { point } = points.nearest(faceCentre(geometry, cell, direction));
      const { gradients } = side === INSIDE ? surface.inside! : surface.outside;
      return -media.limits[side].beta[point] * gradients[3 * point + axis];
    }

    for (const cell of conductors.flatMap(({ cells }) => [...cells])) {
      for (let direction = 0; direction < 2 * grid.dimension; direction++) {
        if (liesAcross(geometry, cell, direction)) continue;
        const flux = fluxAt(cell, direction);
        for (const face of faceIndices(problem, cell, direction)) faces[direction >> 1][face] = flux;
      }
    }
  };
}
