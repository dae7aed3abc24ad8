/** Cuts a grid with level sets. Apart from a few bytes for each cell, the work grows with their surfaces. */
import { type Box, INSIDE, type NamedLevelSet } from './box.ts';
import { clipCells, type Crossing } from './clipped-cells.ts';
import { findCrossedCells } from './crossed-cells.ts';
import { findCrossings } from './crossings.ts';
import { findFaces, widestNeighbours } from './faces.ts';
import { findHidden, findThin, hasFlatCells } from './unresolved.ts';
import { divideCells } from './pieces.ts';
import { placePanels } from './surface.ts';
import type { CutSurface } from './types.ts';

/** One surface for each level set. Cells where `blocked` is not 0 are never cut, and their faces are closed. */
export function cutCells(levelSets: readonly NamedLevelSet[], box: Box, blocked?: Uint8Array): CutSurface[] {
  const crossings = levelSets.map((levelSet): Crossing => {
    const sides = new Uint8Array(box.cells[0] * box.cells[1] * box.cells[2]);
    const crossed = findCrossedCells(levelSet, box, sides, blocked);
    return { ...crossed, levelSet, sides, pointsOf: findCrossings(levelSet, box, crossed) };
  });
  const sides = crossings
    .map((crossing) => crossing.sides)
    .reduceRight((later, own) => own.map((side, cell) => (side === INSIDE ? 0 : 1 + later[cell])));
  const clipped = clipCells(box, crossings);
  const division = divideCells(box, clipped, levelSets.length, sides);
  const { pieces } = division;
  const firstPieces = new Int32Array(sides.length);
  for (let piece = pieces.cells.length - 1; piece >= 0; piece--) firstPieces[pieces.cells[piece]] = piece + 1;
  const faces = findFaces(box, clipped, division, firstPieces, blocked);
  const neighbours = widestNeighbours(faces, pieces.cells.length);
  const cut = { levelSets, box, blocked, sides, firstPieces, pieces, faces, neighbours };

  return crossings.map(({ levelSet, grazed, sides: ownSides }, side) => {
    const surface = { ...cut, levelSet, panels: placePanels(levelSet, box, pieces, division.panels[side]) };
    const uncovered = grazed.filter((cell) => sides[cell] >= side);
    const hidden = findHidden(surface, uncovered, ownSides);
    const folded = hasFlatCells(box) ? [] : division.panels[side].folded;
    return { ...surface, unresolved: [...folded, ...findThin(surface), ...hidden] };
  });
}
