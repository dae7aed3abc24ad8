/** Says in a few lines what the grid misses of a shape. */
import { describePlace, placeIn } from './box.ts';
import type { CutSurface } from './types.ts';
import { hasFlatCells } from './unresolved.ts';

const MOST_PLACES = 4;
/** In cells. Nearer ones count as one place. */
const APART = 8;

/** `thinCells` are those whose stencils lost an order. */
export function geometryWarnings(cut: CutSurface, thinCells: readonly number[]): string[] {
  const { box, levelSets, levelSet, panels, sides } = cut;
  const warnings: string[] = [];
  if (panels.areas.length === 0) {
    const own = levelSets.indexOf(levelSet);
    const side = sides.find((side, cell) => side >= own && !cut.blocked?.[cell]) === own ? 'inside' : 'outside';
    const [where, rest] =
      own > 0 ? [`outside ${levelSets[0].name}`, 'all the rest'] : ['on this grid', 'the whole box'];
    warnings.push(`${levelSet.name} never changes sign ${where}, so ${rest} lies ${side} it.`);
  }
  const cells = new Set([...cut.unresolved, ...thinCells]);
  if (cells.size === 0) return warnings;
  const places: Float64Array[] = [];
  for (const cell of cells) {
    const place = new Float64Array(3);
    placeIn(box, cell, place, 0);
    if (places.every((other) => other.some((part, axis) => Math.abs(part - place[axis]) > APART))) places.push(place);
    if (places.length > MOST_PLACES) break;
  }
  const named = places.slice(0, MOST_PLACES).map((place) => describePlace(box, place));
  const where = `near ${named.join(', ')}${places.length > MOST_PLACES ? ' and elsewhere' : ''}`;
  const count = cells.size === 1 ? '1 cell' : `${cells.size} cells`;
  if (cut.unresolved.length === 0 && hasFlatCells(box)) {
    const longest = 'xyz'[box.spacing.indexOf(Math.max(...box.spacing.slice(0, box.dimension)))];
    const found = `${levelSet.name} cuts cells that are too flat to give the flux through it in ${count}, ${where}`;
    return [...warnings, `${found}. The solution is less accurate there. Use more cells along ${longest}.`];
  }
  warnings.push(
    `${levelSet.name} has a drop, wire, plate, gap or tip too thin for the grid in ${count}, ${where}. ` +
      'The solution is less accurate there, and what is under a cell thick may leak or be lost. ' +
      'Use more cells, or "refine" round the surface.',
  );
  return warnings;
}
