/**
 * What level sets make of a grid. Offsets are from a cell's centre, in cells; they and all vectors have 3 numbers.
 *
 * The side of a point is the index of the first level set that is negative there, or their count if none is. So a lone
 * level set has the sides INSIDE and OUTSIDE, and a body that is listed before an interface covers it.
 */
import type { Box, NamedLevelSet } from './box.ts';

/**
 * A region is a piece of a cut cell, by its index, or a whole cell, as ~cell, which is negative.
 * These two stand where there is none.
 */
export const WALL = 0x7ffffffe;
export const CLOSED = 0x7fffffff;

/** The connected parts of the cut cells, cell by cell: one on each side, or more at a thin plate or gap. */
export interface Pieces {
  readonly cells: Uint32Array;
  readonly sides: Uint8Array;
  /** 1 for the piece that holds its cell's centre. It is the cell's first. */
  readonly central: Uint8Array;
  /** The share of the cell's volume. It is 0 for a piece that is only a face, where the surface lies on that face. */
  readonly volumes: Float64Array;
  readonly centroids: Float64Array;
  /** The offset of the subdivision's node that lies deepest in the piece; or its centroid, if it holds no node. */
  readonly innermost: Float64Array;
}

/** The open parts of the cut cells' faces, each listed once. */
export interface Faces {
  /** A piece. */
  readonly from: Int32Array;
  /** A region on the same side, or WALL. */
  readonly to: Int32Array;
  /** 2·axis + end, seen from `from`. */
  readonly directions: Uint8Array;
  /** The share of the whole face. */
  readonly apertures: Float64Array;
  /** As offsets in the cell of `from`. */
  readonly centroids: Float64Array;
}

/** The surface within each cut cell: a panel between two pieces, or several where it turns a corner. */
export interface Panels {
  /** The piece inside the level set, and the piece outside it. */
  readonly pieces: readonly [Int32Array, Int32Array];
  /** A point on the surface over the panel's centroid, as an offset and as a position. */
  readonly offsets: Float64Array;
  readonly positions: Float64Array;
  /** From inside to outside. Normal times area is the integral of n, so it closes each piece together with its faces. */
  readonly normals: Float64Array;
  readonly areas: Float64Array;
}

export interface CutCells {
  readonly levelSets: readonly NamedLevelSet[];
  readonly box: Box;
  /** Not 0 for cells that are left out. */
  readonly blocked: Uint8Array | undefined;
  /** The side of each cell's centre. */
  readonly sides: Uint8Array;
  /** For each cell, 1 + its first piece, or 0 if it is whole. Memory is touched only near the surface. */
  readonly firstPieces: Int32Array;
  readonly pieces: Pieces;
  readonly faces: Faces;
  /** At 6·piece + direction, the region beyond the piece's widest opening that way, or CLOSED. */
  readonly neighbours: Int32Array;
}

/** The cut cells, with the part of one level set's surface that the earlier ones do not cover. */
export interface PlacedSurface extends CutCells {
  readonly levelSet: NamedLevelSet;
  readonly panels: Panels;
}

export interface CutSurface extends PlacedSurface {
  /** Cells where the surface has detail finer than the grid. */
  readonly unresolved: readonly number[];
}
