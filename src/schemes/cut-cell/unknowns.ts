/** Gives each piece of a material an unknown: its solution, continued if need be, at the centre of its cell. */
import { NONE } from '../../operator/band-rows.ts';
import { IndexTable } from '../../geometry/index-table.ts';
import { isCentral } from '../../geometry/regions.ts';
import { type CutCells, type Faces, WALL } from '../../geometry/types.ts';
import type { Materials } from './materials.ts';

export interface Numbering {
  readonly extraCells: Uint32Array;
  /** The band unknowns, in increasing order. Their rows are numbered by their places here. */
  readonly unknowns: Uint32Array;
  /** The region of each row. */
  readonly regions: Int32Array;
  /** NONE in a body. */
  unknownOf(region: number): number;
  /** −1 for an ordinary cell. */
  rowOf(unknown: number): number;
}

/** Whether a face is as the box has it: whole, and between two centres that lie on its side. */
export function isPlainFace(cut: CutCells, { from, to, apertures }: Faces, face: number): boolean {
  return apertures[face] === 1 && isCentral(cut, from[face]) && (to[face] === WALL || isCentral(cut, to[face]));
}

/** A cut cell's own unknown goes to its first piece of a material. A whole cell is in the band if a face of it is not plain. */
export function numberUnknowns(cut: CutCells, materials: Materials): Numbering {
  const { pieces, faces } = cut;
  const ofPiece = new Uint32Array(pieces.cells.length).fill(NONE);
  const extraCells: number[] = [];
  const regionOf = new Map<number, number>();
  pieces.cells.forEach((cell, piece) => {
    if (!materials[pieces.sides[piece]]) return;
    ofPiece[piece] = regionOf.has(cell) ? cut.sides.length + extraCells.push(cell) - 1 : cell;
    regionOf.set(ofPiece[piece], piece);
  });
  faces.to.forEach((region, face) => {
    if (region < 0 && ofPiece[faces.from[face]] !== NONE && !isPlainFace(cut, faces, face))
      regionOf.set(~region, region);
  });
  const unknowns = Uint32Array.from(regionOf.keys()).sort();
  const rows = new IndexTable(unknowns.length);
  for (const unknown of unknowns) rows.add(unknown);
  const regions = new Int32Array(unknowns.length);
  regionOf.forEach((region, unknown) => (regions[rows.indexOf(unknown)] = region));
  return {
    extraCells: new Uint32Array(extraCells),
    unknowns,
    regions,
    unknownOf: (region) => (region < 0 ? ~region : ofPiece[region]),
    rowOf: (unknown) => rows.indexOf(unknown),
  };
}
