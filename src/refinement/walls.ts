/** The links from the leaves of a composite grid to its walls. */
import { wallFlux } from '../convection/scheme.ts';
import { invalidInput } from '../errors.ts';
import type { CheckedHostField, Grid, Wall } from '../problem/checked.ts';
import { describePosition, perAxis } from '../problem/grid.ts';
import { checkSamplesAt, sampleAt } from '../problem/sample.ts';
import type { Cells } from './cells.ts';
import type { FlowLinks } from './network.ts';

/** What the data of a wall bring into the cells behind it. */
export interface WallInflow {
  readonly direction: number;
  readonly unknowns: Uint32Array;
  inflows(time: number): Float64Array;
}

/** The grid on which an array of a wall's data lies. */
export function sideGrid(grid: Grid, axis: number): Grid {
  return { ...grid, cells: perAxis((other) => (other === axis ? 1 : grid.cells[other])) };
}

/** Completes the links `onWall`, which hold the conductances of their half cells. */
export function closeWall({ mesh, nodes }: Cells, wall: Wall, links: FlowLinks, onWall: Uint32Array): WallInflow {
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
  const weights = new Float64Array(onWall.length);
  onWall.forEach((link, face) => {
    if (Math.sign(a[face]) === -Math.sign(b[face])) {
      const place = describePosition(points.positions.subarray(3 * face), grid.dimension);
      const cure = 'With n pointing out of the box they must have the same sign, and may not both be 0.';
      throw invalidInput(wall.a.name.replace(/\.a$/, ''), `a is ${a[face]} and b is ${b[face]} at ${place}. ${cure}`);
    }
    const distance = mesh.grids[mesh.depths[behind[face]]].spacing[wall.axis] / 2;
    const { weight, share } = wallFlux(links.conductances[link], links.flows[link], distance, a[face], b[face]);
    weights[face] = weight;
    links.conductances[link] = weight * a[face];
    links.shares[link] = share;
  });
  const inflows = (time: number): Float64Array =>
    valuesOf(wall.value, time).map((value, face) => weights[face] * value);
  return { direction, unknowns, inflows };
}
