/** The links from the leaves of a composite grid to its walls. */
import { indicesWhere } from '../../multigrid/groups.ts';
import type { Links } from '../../operator/band-rows.ts';
import { wallFlux } from '../../operator/convection/scheme.ts';
import { faceRatios, feelsFaceBeta } from '../../operator/wall-beta.ts';
import type { Materials } from '../cut-cell/materials.ts';
import type { Outlets } from '../../operator/outlets.ts';
import { checkRobinSigns } from '../../problem/check-condition.ts';
import type { CheckedHostField, Grid, Wall } from '../../problem/checked.ts';
import { describePosition, perAxis } from '../../problem/grid.ts';
import { checkSamplesAt, sampleAt } from '../../problem/sample.ts';
import type { Leaves } from './leaves.ts';

/** The grid on which an array of a wall's data lies. */
export function sideGrid(grid: Grid, axis: number): Grid {
  return { ...grid, cells: perAxis((other) => (other === axis ? 1 : grid.cells[other])) };
}

/** β at each face over β at the centre behind it. */
function betaRatios(leaves: Leaves, materials: Materials, unknowns: Uint32Array, direction: number): Float64Array {
  const { mesh, nodes, sides } = leaves;
  const ratios = new Float64Array(unknowns.length).fill(1);
  materials.forEach((material, side) => {
    if (material?.beta.kind !== 'formula') return;
    const faces = indicesWhere(unknowns.length, (face) => sides[unknowns[face]] === side);
    const behind = faces.map((face) => nodes[unknowns[face]]);
    const onFaces = mesh.positionsOf(behind, new Uint8Array(behind.length).fill(direction));
    faceRatios(material.beta, mesh.positionsOf(behind), onFaces).forEach((ratio, at) => (ratios[faces[at]] = ratio));
  });
  return ratios;
}

/** Completes the links `onWall`, whose low-order conductances are those of their half cells. */
export function closeWall(
  leaves: Leaves,
  materials: Materials,
  wall: Wall,
  links: Links,
  onWall: Uint32Array,
): Outlets {
  const { mesh, nodes } = leaves;
  const direction = 2 * wall.axis + wall.end;
  const unknowns = onWall.map((link) => links.from[link]);
  const behind = unknowns.map((unknown) => nodes[unknown]);
  const points = { positions: mesh.positionsOf(behind, new Uint8Array(behind.length).fill(direction)) };
  const grid = sideGrid(mesh.grids[0], wall.axis);
  const valuesOf = (field: CheckedHostField, time = 0): Float64Array => {
    const samples = checkSamplesAt(field.name, sampleAt(field, points, grid, time), 'finite', points, grid);
    return typeof samples === 'number' ? new Float64Array(behind.length).fill(samples) : samples;
  };

  const [a, b] = [valuesOf(wall.a), valuesOf(wall.b)];
  const ratios = feelsFaceBeta(wall) ? betaRatios(leaves, materials, unknowns, direction) : undefined;
  const weights = new Float64Array(onWall.length);
  onWall.forEach((link, face) => {
    const place = (): string => ` at ${describePosition(points.positions.subarray(3 * face), grid.dimension)}`;
    checkRobinSigns(wall.a.name, a[face], b[face], place);
    const distance = mesh.grids[mesh.depths[behind[face]]].spacing[wall.axis] / 2;
    const { weight, share } = wallFlux(
      links.lowOrderConductances[link],
      links.flows?.[link] ?? 0,
      distance,
      a[face],
      b[face] / (ratios?.[face] ?? 1),
    );
    weights[face] = weight;
    links.conductances[link] = links.lowOrderConductances[link] = weight * a[face];
    links.wallShares![link] = share;
  });
  const flows = links.flows && Float64Array.from(onWall, (link) => links.flows![link]);
  return { direction, unknowns, weights, a, flows, data: (time) => valuesOf(wall.value, time) };
}
