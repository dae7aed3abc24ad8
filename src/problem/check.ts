/** Validates a problem. Nothing here evaluates a field on the grid or allocates by its size. */
import { invalidInput } from '../errors.ts';
import { checkBox, readScalarProblem } from './check-box.ts';
import { checkBody, checkInterface } from './check-embedded.ts';
import { checkRefine } from './check-refine.ts';
import type { CheckedHostField, CheckedProblem, Grid } from './checked.ts';
import { checkCombinations } from './combinations.ts';
import { problem } from './format/features.ts';
import { axisNames } from './grid.ts';
import { counted } from './wording.ts';

function checkVelocity(component: CheckedHostField, axis: number, { cells, cellCount }: Grid): CheckedHostField {
  const faceCount = cellCount + cellCount / cells[axis];
  if (component.kind !== 'array' || [cellCount, faceCount].includes(component.data.length)) return component;
  const needs = `${cellCount}, one for each cell, or ${faceCount}, one for each face normal to ${axisNames[axis]}`;
  throw invalidInput(component.name, `has ${counted(component.data.length, 'value')}, but needs ${needs}.`);
}

export function checkProblem(input: unknown): CheckedProblem {
  const { body, interface: materials, velocity, refine, ...stated } = readScalarProblem(problem, input);
  const box = checkBox(stated);
  const warnings: string[] = [];
  return checkCombinations({
    ...box,
    body: body && checkBody(body, warnings),
    interface: materials && checkInterface(materials, box, warnings),
    velocity: velocity?.map((component, axis) => checkVelocity(component, axis, box.grid)),
    refine: refine && checkRefine(refine, box.grid, (body ?? materials) !== undefined, warnings),
    warnings,
  });
}
