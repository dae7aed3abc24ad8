/** Makes the shape that a checked level set describes. Nothing that the plain solver loads imports this. */
import type { LevelSet } from '../../geometry/level-set.ts';
import { truthValueError } from '../check-level-set.ts';
import type { CheckedLevelSet, CheckedProblem, Grid } from '../checked.ts';
import { scatteredEvaluator } from '../expression/scattered.ts';
import { cellLattice } from '../grid.ts';
import { sampleFunctionAt, type UserFunction } from '../sample-function.ts';
import { checkSamples } from '../sample.ts';
import type { NumericArray } from '../types.ts';
import { boundsOver, signOf } from './bounds.ts';
import { keptFinite } from './finite.ts';
import { meshShape } from './mesh.ts';
import { type ShapeResult, uniform } from './shaped.ts';
import { splineLevelSet } from './spline.ts';

function functionShape(name: string, valueAt: UserFunction, grid: Grid): LevelSet {
  let gaveTruthValue = false;
  const watched: UserFunction = (x, y, z, t) => {
    const value = valueAt(x, y, z, t);
    gaveTruthValue ||= typeof value === 'boolean';
    return value;
  };
  const evaluate: LevelSet['values'] = (positions) => {
    const values = sampleFunctionAt(name, watched, { positions }, grid.dimension);
    if (gaveTruthValue) throw truthValueError(name);
    return values;
  };
  return { values: keptFinite(name, evaluate, grid) };
}

function arrayShape(name: string, data: NumericArray, grid: Grid, periodic: CheckedProblem['periodic']): ShapeResult {
  const { min, max } = checkSamples(name, data, 'finite', cellLattice(grid));
  if (min !== 0 && max !== 0) return { shape: splineLevelSet(data, grid, periodic), warnings: [] };
  if (min < 0 || (min === 0 && max === 0)) return { shape: uniform(min < 0 ? -1 : 1), warnings: [] };
  // Beside a step the spline overshoots, which would scatter specks of the other sign through a mask's zeros.
  const cure = 'If it is a mask with 1 inside, give 0.5 - mask, or better a signed distance.';
  return { shape: uniform(1), warnings: [`${name}: has no negative value, so nothing is inside. ${cure}`] };
}

/** Each warning starts with the level set's name. The shape's values are finite, or it throws. */
export function createLevelSet(
  levelSet: CheckedLevelSet,
  grid: Grid,
  periodic: CheckedProblem['periodic'],
): ShapeResult {
  const { name } = levelSet;
  switch (levelSet.kind) {
    case 'expression': {
      const evaluate = scatteredEvaluator(levelSet.program);
      const shape: LevelSet = {
        values: keptFinite(name, (positions) => evaluate({ positions }), grid),
        signOver: (min, max) => signOf(boundsOver(levelSet.program, min, max)),
      };
      return { shape, warnings: [] };
    }
    case 'function':
      return { shape: functionShape(name, levelSet.valueAt, grid), warnings: [] };
    case 'array':
      return arrayShape(name, levelSet.data, grid, periodic);
    case 'mesh':
      return meshShape(name, levelSet.triangles, levelSet.placement, grid);
  }
}
