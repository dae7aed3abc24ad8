/** The walls of band cells. As in the box, a wall draws β·(a·u − g)/((b/ρ + a·h/2)·h), here times its aperture. */
import { NONE } from '../../operator/band-rows.ts';
import { faceRatios, feelsFaceBeta } from '../../operator/wall-beta.ts';
import { cellBeyond, describePlace, placeIn } from '../../geometry/box.ts';
import { cellOf, sideOfRegion } from '../../geometry/regions.ts';
import { type CutCells, WALL } from '../../geometry/types.ts';
import { checkRobinSigns } from '../../problem/check-condition.ts';
import type { CheckedHostField, Wall } from '../../problem/checked.ts';
import { centroidProbes, type Layout } from './faces.ts';
import type { LinkList, ProbeList } from '../../operator/links.ts';
import { RegionPoints } from './materials.ts';
import type { Outlets } from '../../operator/outlets.ts';

export function addWallLinks(layout: Layout, wall: Wall, links: LinkList, probeList: ProbeList): Outlets {
  const { grid, cut, materials, numbering } = layout;
  const { faces } = cut;
  const direction = 2 * wall.axis + wall.end;
  const [regions, apertures, offsets, probes, ownWeights]: number[][] = [[], [], [], [], []];
  const add = (region: number, aperture: number, offset: Iterable<number>, probe: number, ownWeight: number): void => {
    regions.push(region);
    apertures.push(aperture);
    offsets.push(...offset);
    probes.push(probe);
    ownWeights.push(ownWeight);
  };
  for (let face = 0; face < faces.to.length; face++) {
    if (faces.to[face] !== WALL || faces.directions[face] !== direction) continue;
    if (!materials[sideOfRegion(cut, faces.from[face])]) continue;
    const { fromProbe, ownWeight } = centroidProbes(layout, face, probeList);
    add(
      faces.from[face],
      faces.apertures[face],
      faces.centroids.subarray(3 * face, 3 * face + 3),
      fromProbe,
      ownWeight,
    );
  }
  const middle = [0, 1, 2].map((axis) => (axis === wall.axis ? wall.end - 0.5 : 0));
  for (const region of numbering.regions) {
    if (region < 0 && cellBeyond(cut.box, ~region, direction) < 0) add(region, 1, middle, NONE, 1);
  }

  const h = grid.spacing[wall.axis];
  const stride = grid.cells.slice(0, wall.axis).reduce((product, count) => product * count, 1);
  const faceOf = (region: number): number => {
    const cell = cellOf(cut, region);
    return (cell % stride) + stride * Math.floor(cell / (stride * grid.cells[wall.axis]));
  };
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
  const weights = betas.map(
    (beta, face) => (apertures[face] * beta) / (b[face] / ratios[face] + (a[face] * h) / 2) / h,
  );
  const conductances = weights.map((weight, face) => weight * a[face]);
  const unknowns = Uint32Array.from(regions, numbering.unknownOf);
  conductances.forEach((conductance, face) => {
    links.add(unknowns[face], NONE, direction, conductance, conductance * ownWeights[face], probes[face]);
  });
  return { direction, unknowns, weights, a, probes, data: (time) => onWall(wall.value, time) };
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
