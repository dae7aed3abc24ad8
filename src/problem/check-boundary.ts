/** Finds the condition that holds on each side of the box. */
import { invalidInput } from '../errors.ts';
import { checkLength, fieldsIn } from './check-field.ts';
import type { CheckedProblem, Grid, Wall } from './checked.ts';
import { axisNames, perAxis, pointCount, sideLattice, sideNames } from './grid.ts';

type Boundary<Stated> = Partial<Record<string, 'periodic' | Stated>>;
type Placed<Data> = Data & Pick<Wall, 'side' | 'axis' | 'end'>;

/** How one equation reads a side. `stated` is undefined for a side that no key covers. */
type DataOf<Stated, Data> = (name: string, stated?: Stated) => Data;

/** The two walls of an axis, or none if it is periodic. */
function wallsOfAxis<Stated, Data>(
  boundary: Boundary<Stated>,
  grid: Grid,
  axis: number,
  dataOf: DataOf<Stated, Data>,
): Placed<Data>[] {
  const walls: Placed<Data>[] = [];
  let periodicKey: string | undefined;
  for (const end of [0, 1] as const) {
    const side = sideNames[2 * axis + end];
    const key = [side, axisNames[axis]].find((candidate) => boundary[candidate]) ?? 'default';
    const stated = boundary[key];
    if (stated === 'periodic') {
      periodicKey = key;
      continue;
    }
    const data = dataOf(`boundary.${key}`, stated);
    const faces = pointCount(sideLattice(grid, axis, end));
    for (const field of fieldsIn(data)) checkLength(field, faces, `face of ${side}`);
    walls.push({ side, axis, end, ...data });
  }
  if (walls.length === 1) {
    const { side, end } = walls[0];
    const cure = `Make both periodic, with "${axisNames[axis]}": "periodic" alone, or neither.`;
    const opposite = sideNames[2 * axis + 1 - end];
    throw invalidInput(`boundary.${periodicKey}`, `makes ${opposite} periodic, but ${side} is not. ${cure}`);
  }
  return walls;
}

export function checkSides<Stated, Data>(
  boundary: Boundary<Stated>,
  grid: Grid,
  dataOf: DataOf<Stated, Data>,
): { periodic: CheckedProblem['periodic']; walls: Placed<Data>[] } {
  const absentAxes = axisNames.slice(grid.dimension);
  const stray = Object.keys(boundary).find((key) => boundary[key] && absentAxes.some((axis) => key.startsWith(axis)));
  if (stray) {
    const cure = 'Remove this key, or add a count to grid.cells.';
    throw invalidInput(`boundary.${stray}`, `a ${grid.dimension}D grid has no ${stray[0]} axis. ${cure}`);
  }
  const walls = perAxis((axis) => (axis < grid.dimension ? wallsOfAxis(boundary, grid, axis, dataOf) : []));
  return { periodic: perAxis((axis) => axis < grid.dimension && walls[axis].length === 0), walls: walls.flat() };
}
