/** The box and its band rows as one network of links, in float64, with solvers for its low-order matrix. */
import { type Links, NONE, type BandRows } from '../../src/operator/band-rows.ts';
import { cellBeyond } from '../../src/geometry/box.ts';
import { sideOfRegion } from '../../src/geometry/regions.ts';
import { LinkList, readProbe } from '../../src/operator/links.ts';
import type { Discretisation } from '../../src/schemes/cut-cell/discretise.ts';
import type { Wall } from '../../src/problem/checked.ts';
import { cellLattice, indicesOf, sideLattice } from '../../src/problem/grid.ts';
import { sample, type Samples } from '../../src/problem/sample.ts';

export interface Network {
  readonly size: number;
  readonly links: Links;
  readonly reactions: Float64Array;
  /** Of the low-order matrix. It is 0 in solids. */
  readonly diagonal: Float64Array;
  /** The cell of each unknown. */
  readonly cells: Uint32Array;
  /** For each unknown, the i, j and k of its cell, and its side. */
  readonly blocks: readonly (readonly number[])[];
  apply(x: Float64Array): Float64Array;
  /** The box's right-hand side, with that of the band rows written over it. */
  rightHandSide(band: Float64Array): Float64Array;
}

export function at(samples: Samples, index: number): number {
  return typeof samples === 'number' ? samples : samples[index];
}

/** A discretisation knows only the walls of its band cells. */
export type Walled = Discretisation & { readonly boxWalls: readonly Wall[] };

export function assemble(discretisation: Walled, rows: BandRows): Network {
  const { grid, cut, materials, numbering } = discretisation;
  const { beta, sigma, solid, wallRatios } = discretisation.cells;
  const size = grid.cellCount + rows.extraCells.length;
  const band = new Set(rows.unknowns);
  const isOrdinary = (cell: number): boolean => cell >= 0 && !at(solid, cell) && !band.has(cell);
  const source = discretisation.sampleCells((side) => materials[side]?.source, 'finite');
  const [reactions, boxSource, list] = [
    new Float64Array(size),
    new Float64Array(size),
    new LinkList(6 * size, rows.links),
  ];
  for (let cell = 0; cell < grid.cellCount; cell++) {
    if (!isOrdinary(cell)) continue;
    reactions[cell] = at(sigma, cell);
    boxSource[cell] = at(source, cell);
    for (let axis = 0; axis < grid.dimension; axis++) {
      const other = cellBeyond(cut.box, cell, 2 * axis + 1);
      if (!isOrdinary(other)) continue;
      list.add(cell, other, 2 * axis + 1, 2 / (1 / at(beta, cell) + 1 / at(beta, other)) / grid.spacing[axis] ** 2);
    }
  }
  for (const wall of discretisation.boxWalls) {
    const [a, b, value] = [wall.a, wall.b, wall.value].map((field) =>
      sample(field, sideLattice(grid, wall.axis, wall.end)),
    );
    const [h, direction] = [grid.spacing[wall.axis], 2 * wall.axis + wall.end];
    for (let cell = 0, face = -1; cell < grid.cellCount; cell++) {
      if (cellBeyond(cut.box, cell, direction) >= 0) continue;
      face++;
      if (!isOrdinary(cell)) continue;
      const weight =
        at(beta, cell) / (at(b, face) / (wallRatios?.[direction]?.[face] ?? 1) + (at(a, face) * h) / 2) / h;
      list.add(cell, NONE, direction, weight * at(a, face));
      boxSource[cell] += weight * at(value, face);
    }
  }
  rows.unknowns.forEach((unknown, row) => (reactions[unknown] = rows.reactions[row]));

  const links = list.finish();
  const { from, to, fromProbes, toProbes, conductances, lowOrderConductances } = links;
  const diagonal = reactions.slice();
  lowOrderConductances.forEach((conductance, link) => {
    diagonal[from[link]] += conductance;
    if (to[link] !== NONE) diagonal[to[link]] += conductance;
  });
  const cells = new Uint32Array(size).map((_, cell) => cell);
  cells.set(rows.extraCells, grid.cellCount);
  const lattice = cellLattice(grid);
  const blocks = Array.from(cells, (cell) => [...indicesOf(lattice.counts, cell), cut.sides[cell]]);
  rows.unknowns.forEach((unknown, row) => (blocks[unknown][3] = sideOfRegion(cut, numbering.regions[row])));
  const apply = (x: Float64Array): Float64Array => {
    const valueOf = (unknown: number): number => x[unknown];
    const y = reactions.map((reaction, unknown) => reaction * x[unknown]);
    for (let link = 0; link < from.length; link++) {
      const far = to[link] === NONE ? 0 : readProbe(rows.probes, toProbes[link], to[link], valueOf);
      const flux = conductances[link] * (readProbe(rows.probes, fromProbes[link], from[link], valueOf) - far);
      y[from[link]] += flux;
      if (to[link] !== NONE) y[to[link]] -= flux;
    }
    return y;
  };
  const rightHandSide = (terms: Float64Array): Float64Array => {
    const f = boxSource.slice();
    rows.unknowns.forEach((unknown, row) => (f[unknown] = terms[row]));
    return f;
  };
  return { size, links, reactions, diagonal, cells, blocks, apply, rightHandSide };
}
