/** The conditions on a body and on an interface, at their panels. */
import { INSIDE, OUTSIDE } from '../../geometry/box.ts';
import { curvaturesOf } from '../../geometry/curvature.ts';
import { positionsWithin } from '../../geometry/regions.ts';
import { cellVolume } from '../../geometry/surface.ts';
import type { CutSurface } from '../../geometry/types.ts';
import { NONE, WITHIN_CELL } from '../../operator/band-rows.ts';
import type { LinkList, ProbeList } from '../../operator/links.ts';
import type { Outlets } from '../../operator/outlets.ts';
import type { CheckedBody, CheckedHostField, CheckedInterface, Grid } from '../../problem/checked.ts';
import { checkSamplesAt, sampleAt } from '../../problem/sample.ts';
import type { Layout } from './faces.ts';
import type { Sided } from './materials.ts';
import { type PanelSide, panelSide } from './panels.ts';
import { checkRobin } from './walls.ts';

export interface Body extends Outlets {
  readonly outside: PanelSide;
}

export interface Interface {
  readonly sides: Sided<PanelSide>;
  /** [u], and what the outflows of the two sides add up to: [β ∂u/∂n]·area/volume. */
  jumps(time: number): { readonly values: Float64Array; readonly outflows: Float64Array };
}

/** A normal or a curvature of a level set, for the n that points into its body. */
export function turned(values: Float64Array): Float64Array {
  return values.map((value) => 0 - value);
}

function panelSampler(cut: CutSurface, grid: Grid, positions: Float64Array, orient = (values: Float64Array) => values) {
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

/** With a·u + b·∂u/∂n = g, the outflow c·(probe − u) of a panel is (a·probe − g)·c/(a + b·c/transfer). */
export function addBodyLinks(
  layout: Layout,
  cut: CutSurface,
  body: CheckedBody,
  links: LinkList,
  probeList: ProbeList,
): Body {
  const outside = panelSide(layout, cut, OUTSIDE, probeList);
  const { unknowns, probes, transfers } = outside;
  const { pieces, offsets, positions } = cut.panels;
  // The data may differ between the sides of an interface, so each point must lie on its panel's side.
  const points = cut.levelSets.length > 1 ? positionsWithin(cut, [...pieces[OUTSIDE]], offsets) : positions;
  const atPanels = panelSampler(cut, layout.grid, points, turned);
  const [a, b] = [atPanels(body.a), atPanels(body.b)];
  checkRobin(cut, body.a.name, a, b, pieces[OUTSIDE]);
  const [weights, lowOrder] = [outside.conductances, outside.lowOrderConductances].map((conductances) =>
    conductances.map((conductance, panel) => conductance / (a[panel] + b[panel] * (conductance / transfers[panel]))),
  );
  unknowns.forEach((unknown, panel) =>
    links.add(unknown, NONE, WITHIN_CELL, a[panel] * weights[panel], a[panel] * lowOrder[panel], probes[panel]),
  );
  return { outside, direction: WITHIN_CELL, unknowns, weights, a, probes, data: (time) => atPanels(body.value, time) };
}

export function interfaceOf(layout: Layout, { jump, fluxJump }: CheckedInterface, probes: ProbeList): Interface {
  const { grid, cut } = layout;
  const atPanels = panelSampler(cut, grid, cut.panels.positions);
  const volume = cellVolume(grid);
  return {
    sides: [panelSide(layout, cut, INSIDE, probes), panelSide(layout, cut, OUTSIDE, probes)],
    jumps: (time) => ({
      values: atPanels(jump, time),
      outflows: atPanels(fluxJump, time).map((flux, panel) => flux * (cut.panels.areas[panel] / volume)),
    }),
  };
}
