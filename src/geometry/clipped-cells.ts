/** The crossed cells, each clipped into simplices that lie on one side of every surface. */
import type { Box, NamedLevelSet } from './box.ts';
import type { CrossedCells } from './crossed-cells.ts';
import type { PointsOf } from './crossings.ts';
import { clipInTurn } from './junctions.ts';
import { type Clipping, clippingOf, type Subdivision, subdivisionOf } from './subdivision.ts';

/** What one level set makes of the grid by itself. */
export interface Crossing extends CrossedCells {
  readonly levelSet: NamedLevelSet;
  /** INSIDE or OUTSIDE, for each cell. */
  readonly sides: Uint8Array;
  readonly pointsOf: PointsOf;
}

/** The connected parts of a cell, the centre's first. */
export interface Groups {
  /** The group of each marker. */
  readonly ofMarker: Uint8Array;
  /** For each group, its side, and the marker that lies deepest in it. */
  readonly sides: number[];
  readonly deepest: number[];
}

/** Its first points are markers, each of which lies on one side. The nodes of the subdivision come first. */
export interface ClippedCell {
  readonly cell: number;
  /** Offsets from the centre. The array may be reused by the next cell. */
  points(): Float64Array;
  /** Those of the whole cell, or of the face 2·axis + end. */
  clippings(direction?: number): readonly Clipping[];
  groups(): Groups;
  /** A face's markers, in an order on which the cell beyond agrees. */
  markersOn(direction: number): readonly number[];
  /** True only if no surface crosses the face. */
  isWhole(direction: number): boolean;
}

/** A level set in one of its crossed cells. `side` is the one inside it. */
export interface Cut {
  readonly crossing: Crossing;
  readonly entry: number;
  readonly side: number;
}

/** The usual cell, which one surface crosses. Its clippings are in the subdivision's tables. */
class CrossedOnce implements ClippedCell {
  readonly cell: number;
  readonly #subdivision: Subdivision;
  readonly #cut: Cut;
  readonly #outside: number;
  readonly #signs: number;

  constructor(subdivision: Subdivision, cut: Cut, outside: number) {
    this.cell = cut.crossing.cells[cut.entry];
    this.#subdivision = subdivision;
    this.#cut = cut;
    this.#outside = outside;
    this.#signs = cut.crossing.signs[cut.entry];
  }

  points(): Float64Array {
    return this.#cut.crossing.pointsOf(this.#cut.entry);
  }

  clippings(direction?: number): Clipping[] {
    const { simplices } = direction === undefined ? this.#subdivision : this.#subdivision.faces[direction];
    return simplices.map((simplex) => clippingOf(simplex, this.#signs));
  }

  /** Two nodes are in one group if edges join them without crossing the surface. */
  groups(): Groups {
    const { nodeCount, centre, adjacent } = this.#subdivision;
    const { crossing, entry, side } = this.#cut;
    const depthOf = (node: number): number => Math.abs(crossing.values[entry * nodeCount + node]);
    const groups: Groups = { ofMarker: new Uint8Array(nodeCount), sides: [], deepest: [] };
    for (let left = 2 ** nodeCount - 1, group = 0; left !== 0; group++) {
      let deepest = group === 0 ? centre : 31 - Math.clz32(left);
      const isOutside = (this.#signs >> deepest) & 1;
      for (let front = 1 << deepest; front !== 0;) {
        const node = 31 - Math.clz32(front);
        groups.ofMarker[node] = group;
        if (depthOf(node) > depthOf(deepest)) deepest = node;
        left &= ~(1 << node);
        front = (front | adjacent[node]) & (isOutside ? this.#signs : ~this.#signs) & left;
      }
      groups.sides.push(isOutside ? this.#outside : side);
      groups.deepest.push(deepest);
    }
    return groups;
  }

  markersOn(direction: number): readonly number[] {
    return this.#subdivision.faces[direction].nodes;
  }

  isWhole(direction: number): boolean {
    const { nodeBits } = this.#subdivision.faces[direction];
    return (this.#signs & nodeBits) === 0 || (this.#signs & nodeBits) === nodeBits;
  }
}

/** A cell that lies wholly inside a level set is cut by none of the later ones. */
export function clipCells(box: Box, crossings: readonly Crossing[]): ClippedCell[] {
  const cutsByCell = new Map<number, Cut[]>();
  crossings.forEach((crossing, side) =>
    crossing.cells.forEach((cell, entry) => {
      if (!cutsByCell.get(cell)?.push({ crossing, entry, side })) cutsByCell.set(cell, [{ crossing, entry, side }]);
    }),
  );
  const clipped: ClippedCell[] = [];
  cutsByCell.forEach((all, cell) => {
    const isOpen = (side: number): boolean => crossings[side].sides[cell] !== 0 || all.some((cut) => cut.side === side);
    let outside = 0;
    while (outside < crossings.length && isOpen(outside)) outside++;
    const cuts = all.filter(({ side }) => side < outside);
    if (cuts.length === 1) clipped.push(new CrossedOnce(subdivisionOf(box.dimension), cuts[0], outside));
    else if (cuts.length > 1) clipped.push(clipInTurn(box, cell, cuts, outside));
  });
  return clipped;
}
