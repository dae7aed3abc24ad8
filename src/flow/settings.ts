/** Checks what a projection is created with, and states it for the solver and for the shaders. */
import { invalidInput } from '../errors.ts';
import { runLength, type Launch } from '../gpu/dispatch.ts';
import type { Context } from '../gpu/context.ts';
import { checkField } from '../problem/check-field.ts';
import { checkGrid } from '../problem/check-grid.ts';
import { checkKeys } from '../problem/check-values.ts';
import type { CheckedField, Grid } from '../problem/checked.ts';
import { sides as sidesFormat } from '../problem/format/box.ts';
import { choice, parse } from '../problem/format/schema.ts';
import { axisNames, perAxis, sideNames } from '../problem/grid.ts';
import type { BoundaryCondition, Problem } from '../problem/types.ts';
import type { SideKind } from './types.ts';

export interface Settings {
  readonly grid: Grid;
  readonly collocated: boolean;
  /** In the order of `sideNames`, for the axes that the grid has. */
  readonly sides: readonly SideKind[];
  readonly density: CheckedField;
  readonly solid: CheckedField;
}

/** Each kind of side: its number in shaders/flow/box.wgsl, and what it asks of the pressure. */
const sideKinds: Record<SideKind, { code: number; condition: BoundaryCondition }> = {
  wall: { code: 3, condition: { neumann: 0 } },
  inflow: { code: 4, condition: { neumann: 0 } },
  outflow: { code: 5, condition: { dirichlet: 0 } },
  periodic: { code: 6, condition: 'periodic' },
};

function checkSides(input: unknown, { dimension }: Grid): SideKind[] {
  const format = sidesFormat(choice(Object.keys(sideKinds) as SideKind[]));
  const kinds: Partial<Record<string, SideKind>> = parse(format, 'boundary', input);
  const stray = dimension === 2 && Object.keys(kinds).find((key) => kinds[key] && key.startsWith('z'));
  if (stray) throw invalidInput(`boundary.${stray}`, 'a 2D grid has no z axis.');
  const names = sideNames.slice(0, 2 * dimension);
  const sides = names.map((name) => kinds[name] ?? kinds[name[0]] ?? kinds.default ?? 'wall');
  const lone = sides.findIndex((kind, side) => kind === 'periodic' && sides[side ^ 1] !== 'periodic');
  if (lone < 0) return sides;
  const cure = `Make both periodic, with ${axisNames[lone >> 1]}: "periodic" alone, or neither.`;
  throw invalidInput('boundary', `${names[lone]} is periodic, but ${names[lone ^ 1]} is not. ${cure}`);
}

export function checkSettings(input: unknown): Settings {
  const given = checkKeys('settings', input, ['grid', 'layout', 'boundary', 'density', 'solid']);
  const { boundary = {}, density = 1, solid = 0 } = given;
  const grid = checkGrid(given.grid);
  if (grid.dimension === 1) throw invalidInput('grid.cells', 'a flow needs 2 or 3 cell counts, such as [64, 64].');
  return {
    grid,
    collocated: parse(choice(['staggered', 'collocated']), 'layout', given.layout) === 'collocated',
    sides: checkSides(boundary, grid),
    density: checkField('density', density, grid, { rule: 'positive' }),
    solid: checkField('solid', solid, grid),
  };
}

/** The grid and the sides of the pressure's equation. */
export function pressureBox({ grid, sides }: Settings): Problem {
  const [cells, min, max] = [grid.cells, grid.min, grid.max].map((values) => values.slice(0, grid.dimension));
  const boundary = Object.fromEntries(sides.map((kind, side) => [sideNames[side], sideKinds[kind].condition]));
  return { grid: { cells, min, max }, boundary };
}

/** The launch of a kernel that uses flow/box. */
export function overCells(context: Context, { grid, sides }: Settings, launch: Omit<Launch, 'invocations'>): Launch {
  const [nx, ny, nz] = grid.cells;
  const codesAt = (end: number): readonly number[] =>
    perAxis((axis) => sideKinds[sides[2 * axis + end] ?? 'wall'].code);
  const box = {
    cells: grid.cells,
    runLength: runLength(context, grid.cellCount),
    inverseSpacing: grid.spacing.map((spacing) => 1 / spacing),
    lowSides: codesAt(0),
    highSides: codesAt(1),
  };
  return { ...launch, resources: { ...launch.resources, box }, invocations: nx * nz * Math.ceil(ny / box.runLength) };
}
