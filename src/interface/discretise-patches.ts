/** What leaves a side through each patch, over the volume of a cell: conductance·(probe − u on that side of the patch). */
import { PatchStencil } from '../geometry/patch-stencil.ts';
import { cellVolume, widthAcross } from '../geometry/surface.ts';
import { hasFlatCells } from '../geometry/unresolved.ts';
import type { Layout } from './discretise-faces.ts';
import type { ProbeList } from './discretise-links.ts';
import { RegionPoints } from './discretise-materials.ts';

/** One entry for each patch. */
export interface PatchSide {
  /** The unknown that the flux leaves, at which the probe is anchored. */
  readonly unknowns: Uint32Array;
  readonly probes: Uint32Array;
  /** Positive. */
  readonly conductances: Float64Array;
  readonly lowOrderConductances: Float64Array;
  /** β·area/(volume of a cell): the outflow for a unit derivative into the side. */
  readonly transfers: Float64Array;
}

/**
 * The low-order link puts the piece's own unknown in the place of the probe. That is fair for a large piece, or a wide
 * patch. The probe of a small corner hardly reads that unknown, and a full link would overstate its diagonal.
 * The coefficients minimise the GMRES iterations on circles, ellipsoids and grid-aligned shapes, and the minimum is broad.
 */
function lowOrderShare(unitArea: number, volume: number, ownWeight: number): number {
  return Math.max(0.1 + 0.6 * Math.min(unitArea, 1) + 0.4 * volume, ownWeight);
}

/** Adds to `thinCells` those where the stencil is below second order, or on flat cells below first. */
export function patchSide(layout: Layout, side: number, probeList: ProbeList, thinCells: number[]): PatchSide {
  const { grid, cut, materials, numbering } = layout;
  const { patches } = cut;
  const pieces = patches.pieces[side];
  const betas = new RegionPoints(cut, grid, pieces, patches.offsets).sample((own) => materials[own]?.beta, 'positive');
  const volume = cellVolume(grid);
  const transfers = betas.map((beta, patch) => beta * (patches.areas[patch] / volume));
  const unknowns = Uint32Array.from(pieces, numbering.unknownOf);
  const probes = new Uint32Array(pieces.length);
  const [conductances, lowOrderConductances] = [new Float64Array(pieces.length), new Float64Array(pieces.length)];

  const stencil = new PatchStencil(cut);
  const { around, weights } = stencil;
  const leastOrder = hasFlatCells(cut.box) ? 1 : 2;
  for (let patch = 0; patch < pieces.length; patch++) {
    stencil.fit(patch, side);
    let ownWeight = 0;
    for (let point = 0; point < around.count; point++) {
      const unknown = numbering.unknownOf(around.regions[point]);
      if (unknown !== unknowns[patch]) probeList.addTerm(unknown, weights[point] / stencil.total);
      else ownWeight = weights[point] / stencil.total;
    }
    probes[patch] = probeList.close(unknowns[patch]);
    conductances[patch] = transfers[patch] * stencil.total;
    const unitArea = (patches.areas[patch] * widthAcross(cut, patch)) / volume;
    const share = lowOrderShare(unitArea, cut.pieces.volumes[pieces[patch]], ownWeight);
    lowOrderConductances[patch] = share * conductances[patch];
    if (stencil.order < leastOrder) thinCells.push(cut.pieces.cells[pieces[patch]]);
  }
  return { unknowns, probes, conductances, lowOrderConductances, transfers };
}
