/** What leaves a side through each panel, over the volume of a cell: conductance·(probe − u on that side of the panel). */
import { PanelStencil } from '../../geometry/panel-stencil.ts';
import { cellVolume, widthAcross } from '../../geometry/surface.ts';
import type { CutSurface } from '../../geometry/types.ts';
import { hasFlatCells } from '../../geometry/unresolved.ts';
import type { Layout } from './faces.ts';
import type { ProbeList } from '../../operator/links.ts';
import { RegionPoints } from './materials.ts';

/** One entry for each panel. */
export interface PanelSide {
  /** The unknown that the flux leaves, at which the probe is anchored. */
  readonly unknowns: Uint32Array;
  readonly probes: Uint32Array;
  /** Positive. */
  readonly conductances: Float64Array;
  readonly lowOrderConductances: Float64Array;
  /** β·area/(volume of a cell): the outflow for a unit derivative into the side. */
  readonly transfers: Float64Array;
  /** The cells where the stencil is below second order, or on flat cells below first. */
  readonly thinCells: readonly number[];
}

/**
 * The low-order link puts the piece's own unknown in the place of the probe. That is fair for a large piece, or a wide
 * panel. The probe of a small corner hardly reads that unknown, and a full link would overstate its diagonal.
 * The coefficients minimise the GMRES iterations on circles, ellipsoids and grid-aligned shapes, and the minimum is broad.
 */
function lowOrderShare(unitArea: number, volume: number, ownWeight: number): number {
  return Math.max(0.1 + 0.6 * Math.min(unitArea, 1) + 0.4 * volume, ownWeight);
}

/** `side` is INSIDE or OUTSIDE of the surface. */
export function panelSide(layout: Layout, cut: CutSurface, side: number, probeList: ProbeList): PanelSide {
  const { grid, materials, numbering } = layout;
  const { panels } = cut;
  const pieces = panels.pieces[side];
  const betas = new RegionPoints(cut, grid, pieces, panels.offsets).sample((own) => materials[own]?.beta, 'positive');
  const volume = cellVolume(grid);
  const transfers = betas.map((beta, panel) => beta * (panels.areas[panel] / volume));
  const unknowns = Uint32Array.from(pieces, numbering.unknownOf);
  const probes = new Uint32Array(pieces.length);
  const [conductances, lowOrderConductances] = [new Float64Array(pieces.length), new Float64Array(pieces.length)];

  const thinCells: number[] = [];
  const stencil = new PanelStencil(cut);
  const { around, weights } = stencil;
  const leastOrder = hasFlatCells(cut.box) ? 1 : 2;
  for (let panel = 0; panel < pieces.length; panel++) {
    stencil.fit(panel, side);
    let ownWeight = 0;
    for (let point = 0; point < around.count; point++) {
      const unknown = numbering.unknownOf(around.regions[point]);
      if (unknown !== unknowns[panel]) probeList.addTerm(unknown, weights[point] / stencil.total);
      else ownWeight = weights[point] / stencil.total;
    }
    probes[panel] = probeList.close(unknowns[panel]);
    conductances[panel] = transfers[panel] * stencil.total;
    const unitArea = (panels.areas[panel] * widthAcross(cut, panel)) / volume;
    const share = lowOrderShare(unitArea, cut.pieces.volumes[pieces[panel]], ownWeight);
    lowOrderConductances[panel] = share * conductances[panel];
    if (stencil.order < leastOrder) thinCells.push(cut.pieces.cells[pieces[panel]]);
  }
  return { unknowns, probes, conductances, lowOrderConductances, transfers, thinCells };
}
