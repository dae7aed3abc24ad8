/** The walls of band cells. Each face draws what one of the box would, times its aperture. */
import { NONE } from '../../operator/band-rows.ts';
import { fittedConductance, wallFlux } from '../../operator/convection/scheme.ts';
import { faceBefore, faceRatios, feelsFaceBeta } from '../../operator/wall-beta.ts';
import { describePlace, placeIn } from '../../geometry/box.ts';
import { cellOf } from '../../geometry/regions.ts';
import { type CutCells, WALL } from '../../geometry/types.ts';
import { checkRobinSigns } from '../../problem/check-condition.ts';
import type { CheckedHostField, Wall } from '../../problem/checked.ts';
import { centroidProbes, type Layout, openFaces } from './faces.ts';
import type { LinkList, ProbeList } from '../../operator/links.ts';
import { RegionPoints, vectorsAt } from './materials.ts';
import type { Outlets } from '../../operator/outlets.ts';

export function addWallLinks(
  layout: Layout,
  wall: Wall,
  faceFlows: Float64Array | undefined,
  links: LinkList,
  probeList: ProbeList,
): Outlets {
  const { grid, cut, materials, numbering, faces } = layout;
  const direction = 2 * wall.axis + wall.end;
  const onSide = openFaces(layout, (face) => faces.to[face] === WALL && faces.directions[face] === direction);
  const [regions, offsets] = [Array.from(onSide, (face) => faces.from[face]), vectorsAt(faces.centroids, onSide)];

  const h = grid.spacing[wall.axis];
  const faceOf = (region: number): number => faceBefore(grid, wall.axis, cellOf(cut, region));
  const points = new RegionPoints(cut, grid, regions, offsets);
  const onWall = (field: CheckedHostField, time = 0): Float64Array =>
    points.sample(() => field, 'finite', time, faceOf);
  const [a, b] = [onWall(wall.a), onWall(wall.b)];
  checkRobin(cut, wall.a.name, a, b, regions);
  const behind = offsets.map((offset, at) => (at % 3 === wall.axis ? 0 : offset));
  const centres = new RegionPoints(cut, grid, regions, behind);
  const betas = centres.sample((side) => materials[side]?.beta, 'positive');
  const ratios = new Float64Array(betas.length).fill(1);
  materials.forEach((material, side) => {
    if (material?.beta.kind !== 'formula' || !feelsFaceBeta(wall)) return;
    const members = centres.membersOn(side);
    faceRatios(material.beta, centres.positionsOn(side), points.positionsOn(side)).forEach(
      (ratio, at) => (ratios[members[at]] = ratio),
    );
  });

  const unknowns = Uint32Array.from(regions, numbering.unknownOf);
  const probes = new Uint32Array(onSide.length);
  const [weights, flows, flowProbeShares] = [0, 1, 2].map(() => new Float64Array(onSide.length));
  onSide.forEach((face, at) => {
    const [conductance, flow] = [(2 * faces.apertures[face] * betas[at]) / h / h, faceFlows?.[face] ?? 0];
    const { weight, share } = wallFlux(conductance, flow, h / 2, a[at], b[at] / ratios[at]);
    const { fromProbe, ownWeight } = centroidProbes(layout, face, probeList);
    const fitted = fittedConductance(conductance, flow);
    const flowProbeShare = outletProbeShare(fitted / conductance, flow, share);
    const lowOrder = share * (fitted * ownWeight + Math.max(-flow, 0));
    const details = { lowOrder, fromProbe, flow, flowProbeShare, wallShare: share };
    links.add(unknowns[at], NONE, direction, weight * a[at], details);
    [probes[at], weights[at], flows[at], flowProbeShares[at]] = [fromProbe, weight, flow, flowProbeShare];
  });
  return { direction, unknowns, weights, a, probes, flows, flowProbeShares, data: (time) => onWall(wall.value, time) };
}

/**
 * θ on a link to a given value, from the θ that damps the probe in a fast flow. An inflow brings a `share` of the given
 * value. The link's conductance holds that as share·|F|·(probe − given), so that much of the probe must cancel exactly.
 */
export function outletProbeShare(damped: number, outflow: number, share: number): number {
  return outflow < 0 ? share + (1 - share) * damped : damped;
}

/** `name` is that of a. */
export function checkRobin(
  cut: CutCells,
  name: string,
  a: Float64Array,
  b: Float64Array,
  regions: ArrayLike<number>,
): void {
  const near = (at: number): string => {
    const place = new Float64Array(3);
    placeIn(cut.box, cellOf(cut, regions[at]), place, 0);
    return ` near ${describePlace(cut.box, place)}`;
  };
  a.forEach((value, at) => checkRobinSigns(name, value, b[at], () => near(at)));
}
