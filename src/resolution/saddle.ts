/** Says where the grid or the step of Stokes flow or poroelasticity is too coarse. */
import { fieldsOfSide, type CheckedSaddle } from '../problem/saddle/checked.ts';
import { fieldWarnings } from './fields.ts';
import { openRegion } from './regions.ts';
import { wallSubjects, wholeBox, type Subject } from './subject.ts';

export function saddleWarnings({ grid, force, solid, pores, walls }: CheckedSaddle): string[] {
  const box = { ...wholeBox(grid, pores?.time), region: openRegion(solid, grid), cure: '' };
  const inCells = [...force, ...(pores ? [pores.source] : [])];
  return fieldWarnings([
    ...inCells.map((field): Subject => ({ ...box, field, role: 'density' })),
    ...(solid ? [{ ...box, field: solid, role: 'obstacle', region: undefined } as const] : []),
    ...wallSubjects(box, walls, (wall) =>
      fieldsOfSide(wall).map((field) => ({ field, role: field === wall.pressure ? 'level' : 'density' })),
    ),
  ]);
}
