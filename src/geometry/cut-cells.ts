/** Cuts a grid with a level set. Apart from one byte for each cell, the work grows with the surface. */
import type { Box, NamedLevelSet } from './box.ts';
import { findCrossedCells } from './crossed-cells.ts';
import { findCrossings } from './crossings.ts';
import { findFaces, widestNeighbours } from './faces.ts';
import { findHidden, findThin, hasFlatCells } from './unresolved.ts';
import { divideCells } from './pieces.ts';
import { placePanels } from './surface.ts';
import type { CutCells } from './types.ts';

/** Cells where `blocked` is not 0 are never cut, and their faces are closed. */
export function cutCells(levelSet: NamedLevelSet, box: Box, blocked?: Uint8Array): CutCells {
  const sides = new Uint8Array(box.cells[0] * box.cells[1] * box.cells[2]);
  const crossed = findCrossedCells(levelSet, box, sides, blocked);
  const pointsOf = findCrossings(levelSet, box, crossed);
  const division = divideCells(box, crossed, pointsOf, sides);
  const { pieces } = division;
  const firstPieces = new Int32Array(sides.length);
  for (let piece = pieces.cells.length - 1; piece >= 0; piece--) firstPieces[pieces.cells[piece]] = piece + 1;
  const faces = findFaces(box, crossed, pointsOf, division, firstPieces, blocked);
  const panels = placePanels(levelSet, box, pieces, division.panels);
  const hidden = findHidden(levelSet, box, crossed.grazed, sides, firstPieces);
  const folded = hasFlatCells(box) ? [] : division.unresolved;
  return {
    levelSet,
    box,
    blocked,
    sides,
    firstPieces,
    pieces,
    faces,
    panels,
    neighbours: widestNeighbours(faces, pieces.cells.length),
    unresolved: [...folded, ...findThin(levelSet, box, pieces, panels), ...hidden],
  };
}
