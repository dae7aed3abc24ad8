/** The ordinary cells of a box with a flow, as rows on the host. */
import { joined } from '../../multigrid/graph.ts';
import { NONE } from '../../multigrid/groups.ts';
import type { BoxMatrix } from '../box-matrix.ts';
import { valueAt } from '../coefficients.ts';
import type { Network } from '../network.ts';
import { cellBehind } from '../wall-beta.ts';
import type { BoxFlows } from './box-flows.ts';

type Visit = (from: number, to: number, direction: number, conductance: number, flow: number) => void;

/** Visits the links of the ordinary cells to each other and to the walls, in the units of the GPU's matrix. */
export function forEachBoxLink(box: BoxMatrix, flows: BoxFlows, visit: Visit): void {
  const { ordinary } = flows;
  const scale = 2 ** -flows.exponent;
  flows.faces.forEach((faces, axis) =>
    flows.forEachFace(axis, (face, low, high) => {
      if (low === NONE || high === NONE || low === high || !ordinary[low] || !ordinary[high]) return;
      visit(low, high, 2 * axis + 1, scale * flows.conductance(axis, low, high), scale * faces[face]);
    }),
  );
  for (const wall of box.walls) {
    const outflows = flows.through(wall.wall);
    for (let face = 0; face < wall.faceCount; face++) {
      const cell = cellBehind(box.grid, wall.wall, face);
      if (ordinary[cell])
        visit(cell, NONE, wall.direction, scale * wall.conductanceAt(face), scale * (outflows?.[face] ?? 0));
    }
  }
}

/** σ times the volume of each unknown, with those of the band. */
export function reactionsOf({ grid, coefficients }: BoxMatrix, flows: BoxFlows, band?: Network): Float64Array {
  const reactions = band?.reactions.slice() ?? new Float64Array(grid.cellCount);
  const scale = 2 ** -flows.exponent;
  flows.ordinary.forEach((is, cell) => is && (reactions[cell] = scale * valueAt(coefficients.sigma.samples, cell)));
  return reactions;
}

/** All rows of the low-order matrix. */
export function wholeNetwork(box: BoxMatrix, flows: BoxFlows, band?: Network): Required<Network> {
  let count = 0;
  forEachBoxLink(box, flows, () => count++);
  const [from, to, directions] = [new Uint32Array(count), new Uint32Array(count), new Uint8Array(count)];
  const [conductances, rates] = [new Float64Array(count), new Float64Array(count)];
  let link = 0;
  forEachBoxLink(box, flows, (...parts) => {
    [from[link], to[link], directions[link], conductances[link], rates[link]] = parts;
    link++;
  });
  const bandLinks = band?.from.length ?? 0;
  return {
    reactions: reactionsOf(box, flows, band),
    from: joined(from, band?.from ?? []),
    to: joined(to, band?.to ?? []),
    directions: joined(directions, band?.directions ?? []),
    conductances: joined(conductances, band?.conductances ?? []),
    flows: joined(rates, band?.flows ?? new Float64Array(bandLinks)),
    wallShares: joined(new Float32Array(count).fill(1), band?.wallShares ?? new Float32Array(bandLinks).fill(1)),
  };
}
