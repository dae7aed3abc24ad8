/** The conditions on a body and on an interface, at their panels. */
import { INSIDE, OUTSIDE } from '../../geometry/box.ts';
import { curvaturesOf } from '../../geometry/curvature.ts';
import { positionsWithin } from '../../geometry/regions.ts';
import { cellVolume } from '../../geometry/surface.ts';
import type { CutSurface } from '../../geometry/types.ts';
import { NONE, WITHIN_CELL } from '../../operator/band-rows.ts';
import { fittedConductance } from '../../operator/convection/scheme.ts';
import type { LinkList, ProbeList } from '../../operator/links.ts';
import type { Outlets } from '../../operator/outlets.ts';
import type { CheckedBody, CheckedHostField, CheckedInterface, Grid } from '../../problem/checked.ts';
import { checkSamplesAt, sampleAt } from '../../problem/sample.ts';
import type { Layout } from './faces.ts';
import type { Sided } from './materials.ts';
import { type PanelSide, panelSide } from './panels.ts';
import { checkRobin, outletProbeShare } from './walls.ts';

export interface Body extends Outlets {
  readonly outside: PanelSide;
  /** What diffuses into it, without what the flow carries. */
  readonly diffusion: Outlets;
}

export interface Interface {
  readonly sides: Sided<PanelSide>;
  /** Through each panel, from inside to outside. */
  readonly flows: Float64Array | undefined;
  /** [u], and what the diffusive outflows of the two sides add up to: [β ∂u/∂n]·area/volume. */
  jumps(time: number): { readonly values: Float64Array; readonly outflows: Float64Array };
}

/** A normal or a curvature of a level set, for the n that points into its body. */
export function turned(values: Float64Array): Float64Array {
  return values.map((value) => 0 - value);
}

/** Gives a function that samples a field of the surface at its panels. `orient` turns the normals and curvatures. */
export function panelSampler(
  cut: CutSurface,
  grid: Grid,
  positions: Float64Array,
  orient = (values: Float64Array) => values,
) {
  const { normals, areas } = cut.panels;
  let curvatures: Float64Array | undefined;
  const points = {
    positions,
    normals: orient(normals),
    // It takes dozens of values of φ at each panel, so it waits until a field reads it.
    get curvatures(): Float64Array {
      return (curvatures ??= orient(curvaturesOf(cut)));
    },
  };
  return (field: CheckedHostField, time = 0): Float64Array => {
    const samples = checkSamplesAt(field.name, sampleAt(field, points, grid, time), 'finite', points, grid);
    return typeof samples === 'number' ? new Float64Array(areas.length).fill(samples) : samples;
  };
}

/**
 * What diffuses out through a panel is D = c·(probe − u), so with an outflow F the whole flux is
 * F·u + D = F·probe + (1 − F/c)·D. This gives that factor, or 0 where the flow outweighs diffusion and is upwinded.
 */
export function diffusedShare(conductance: number, outflow: number): number {
  return outflow ? Math.max(1 - outflow / conductance, 0) : 1;
}

/** With a·u + b·∂u/∂n = g, D is (a·probe − g)·c/(a + b·c/transfer). `inflows` run from the body into the box. */
export function addBodyLinks(
  layout: Layout,
  cut: CutSurface,
  body: CheckedBody,
  inflows: Float64Array | undefined,
  links: LinkList,
  probeList: ProbeList,
): Body {
  const outside = panelSide(layout, cut, OUTSIDE, probeList);
  const { unknowns, probes, conductances, lowOrderConductances, transfers } = outside;
  const { pieces, offsets, positions } = cut.panels;
  // The data may differ between the sides of an interface, so each point must lie on its panel's side.
  const points = cut.levelSets.length > 1 ? positionsWithin(cut, [...pieces[OUTSIDE]], offsets) : positions;
  const atPanels = panelSampler(cut, layout.grid, points, turned);
  const [a, b] = [atPanels(body.a), atPanels(body.b)];
  checkRobin(cut, body.a.name, a, b, pieces[OUTSIDE]);
  const [diffusive, lowOrder] = [conductances, lowOrderConductances].map((list) =>
    list.map((conductance, panel) => conductance / (a[panel] + b[panel] * (conductance / transfers[panel]))),
  );
  const [weights, flows, flowProbeShares] = [0, 1, 2].map(() => new Float64Array(unknowns.length));
  unknowns.forEach((unknown, panel) => {
    const [conductance, flow] = [conductances[panel], -(inflows?.[panel] ?? 0)];
    const [factor, share] = [diffusedShare(conductance, flow), (a[panel] * diffusive[panel]) / conductance];
    const damped = flow < 0 ? fittedConductance(1, flow / conductance) : factor;
    const flowProbeShare = outletProbeShare(damped, flow, share);
    [weights[panel], flows[panel], flowProbeShares[panel]] = [factor * diffusive[panel], flow, flowProbeShare];
    links.add(unknown, NONE, WITHIN_CELL, a[panel] * weights[panel], {
      lowOrder: a[panel] * lowOrder[panel] * Math.min(factor, 1) + (flow < 0 ? -flow * share : 0),
      fromProbe: probes[panel],
      flow,
      flowProbeShare,
    });
  });
  const data = (time: number): Float64Array => atPanels(body.value, time);
  const diffusion = { direction: WITHIN_CELL, unknowns, weights: diffusive, a, probes, data };
  return { ...diffusion, weights, ...(inflows && { flows, flowProbeShares }), outside, diffusion };
}

export function interfaceOf(
  layout: Layout,
  { jump, fluxJump }: CheckedInterface,
  flows: Float64Array | undefined,
  probes: ProbeList,
): Interface {
  const { grid, cut } = layout;
  const atPanels = panelSampler(cut, grid, cut.panels.positions);
  const volume = cellVolume(grid);
  return {
    sides: [panelSide(layout, cut, INSIDE, probes), panelSide(layout, cut, OUTSIDE, probes)],
    flows,
    jumps: (time) => ({
      values: atPanels(jump, time),
      outflows: atPanels(fluxJump, time).map((flux, panel) => flux * (cut.panels.areas[panel] / volume)),
    }),
  };
}
