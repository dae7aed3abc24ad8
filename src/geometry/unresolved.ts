/** Looks for features too thin for the grid, in order to warn of them. */
import { type Box, cellBeyond, INSIDE, OUTSIDE, phiAt, placeIn, sideOf } from './box.ts';
import type { Point } from './level-set.ts';
import { widthAcross } from './surface.ts';
import type { PlacedSurface } from './types.ts';

/** The most cells that are searched. A warning names only a few places. */
const MOST_CELLS = 4096;
const ROUNDS = 10;
/** In cells. A plate, gap or drop that is thinner does not hold two layers of centres. */
const THIN = 1.4;
/** In cells. Beside a wire or a drop of this diameter the error is up to a tenth of the solution's range. */
const NARROW = 3;
/** Cells are flat if one side is over this many times another. */
const FLAT = 4;

/** In units of flat cells a round shape is long and thin, so its tips look unresolved and allow no quadratic fit. */
export function hasFlatCells({ dimension, spacing }: Box): boolean {
  const sides = spacing.slice(0, dimension);
  return Math.max(...sides) > FLAT * Math.min(...sides);
}

/** A step from a panel's point, in cells along an axis. */
type Step = (panel: number, axis: number) => number;

/** Unit vectors normal to `normal`: one in 2D, and in 3D four that are 45° apart. */
function tangentsOf([x, y, z]: Point, dimension: number): Point[] {
  if (dimension === 2) return [[-y, x, 0]];
  const length = Math.abs(z) < 0.5 ? Math.hypot(x, y) : Math.hypot(y, z);
  const [a, b, c] = (Math.abs(z) < 0.5 ? [-y, x, 0] : [0, -z, y]).map((part) => part / length);
  return [0, 1, 2, 3].map((eighths) => {
    const [cos, sin] = [Math.cos((eighths * Math.PI) / 4), Math.sin((eighths * Math.PI) / 4)];
    return [cos * a + sin * (y * c - z * b), cos * b + sin * (z * a - x * c), cos * c + sin * (x * b - y * a)];
  });
}

/** The cells of plates and wires: a short step from a panel into either side ends on the other side. */
export function findThin(surface: PlacedSurface): number[] {
  const { levelSet, box, pieces } = surface;
  const { pieces: ends, offsets, normals } = surface.panels;
  const { dimension, spacing } = box;
  const all = Array.from(ends[INSIDE].keys());
  const widths = all.map((panel) => widthAcross(surface, panel));
  // Both cross one layer of cells, and on cubes they agree. The first is the normal when lengths are counted in cells.
  const gridNormal: Step = (panel, axis) => (normals[3 * panel + axis] * spacing[axis]) / widths[panel];
  const trueNormal: Step = (panel, axis) => (normals[3 * panel + axis] * widths[panel]) / spacing[axis];

  return [INSIDE, OUTSIDE].flatMap((side) => {
    const inward = side === INSIDE ? -1 : 1;
    const cellOf = (panel: number): number => pieces.cells[ends[side][panel]];
    const leaving = (panels: number[], step: Step): number[] => {
      const places = new Float64Array(3 * panels.length);
      panels.forEach((panel, entry) => {
        placeIn(box, cellOf(panel), places, 3 * entry, offsets, 3 * panel);
        for (let axis = 0; axis < 3; axis++) places[3 * entry + axis] += step(panel, axis);
      });
      const values = phiAt(levelSet, box, places, 'nudged');
      return panels.filter((_, entry) => sideOf(values[entry]) !== side);
    };
    const thinnerThan = (depth: number): number[] =>
      [gridNormal, trueNormal].reduce(
        (panels, normal) => leaving(panels, (panel, axis) => inward * depth * normal(panel, axis)),
        all,
      );

    // On flat cells a stencil's loss of order says nothing, so this alone finds a plate that holds no quadratic fit.
    const plates = thinnerThan(hasFlatCells(box) ? 2 : THIN);
    // A plate of two or three cells is accurate. A wire is as narrow along one of its tangents as along its normal.
    const narrow = dimension > 1 ? thinnerThan(NARROW) : [];
    const tangents = new Map(
      narrow.map((panel) => [
        panel,
        tangentsOf([gridNormal(panel, 0), gridNormal(panel, 1), gridNormal(panel, 2)], dimension),
      ]),
    );
    const wires = (dimension === 2 ? [0] : [0, 1, 2, 3]).flatMap((turn) =>
      [-NARROW / 2, NARROW / 2].reduce(
        (panels, reach) =>
          leaving(
            panels,
            (panel, axis) => inward * THIN * gridNormal(panel, axis) + reach * tangents.get(panel)![turn][axis],
          ),
        narrow,
      ),
    );
    return [...plates, ...wires].map(cellOf);
  });
}

/**
 * Finds features that pass between the nodes. In each `grazed` cell that has no cut cell beside it, a compass search from
 * the centre looks for the other side.
 */
export function findHidden(
  { levelSet, box, firstPieces }: PlacedSurface,
  grazed: number[],
  sides: Uint8Array,
): number[] {
  const nearSurface = (cell: number, axis: number): boolean => {
    if (cell < 0) return false;
    if (axis === box.dimension) return firstPieces[cell] !== 0;
    return (
      nearSurface(cell, axis + 1) ||
      nearSurface(cellBeyond(box, cell, 2 * axis), axis + 1) ||
      nearSurface(cellBeyond(box, cell, 2 * axis + 1), axis + 1)
    );
  };
  const lonely = grazed.filter((cell) => !nearSurface(cell, 0));
  const cells = lonely.filter((_, entry) => entry % Math.ceil(lonely.length / MOST_CELLS) === 0);
  const best = new Float64Array(3 * cells.length);
  cells.forEach((cell, entry) => placeIn(box, cell, best, 3 * entry));
  const bestValues = phiAt(levelSet, box, best, 'nudged');
  for (let round = 0, step = 0.25; round < ROUNDS; round++, step /= 2) {
    for (let direction = 0; direction < 2 * box.dimension; direction++) {
      const axis = direction >> 1;
      const trials = best.slice();
      for (let at = axis; at < trials.length; at += 3) trials[at] += direction & 1 ? step : -step;
      phiAt(levelSet, box, trials, 'nudged').forEach((phi, entry) => {
        if (sides[cells[entry]] ? phi >= bestValues[entry] : phi <= bestValues[entry]) return;
        bestValues[entry] = phi;
        best[3 * entry + axis] = trials[3 * entry + axis];
      });
    }
  }
  return cells.filter((cell, entry) => sideOf(bestValues[entry]) !== sides[cell]);
}
