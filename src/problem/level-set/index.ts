/** Makes the shape that a checked level set describes. Nothing that the plain solver loads imports this. */
import type { LevelSet } from '../../geometry/level-set.ts';
import { unsupported } from '../check-values.ts';
import type { CheckedLevelSet, CheckedProblem, Grid } from '../checked.ts';
import { scatteredEvaluator } from '../expression/scattered.ts';
import { sampleFunctionAt } from '../sample-function.ts';

export function createLevelSet(
  levelSet: CheckedLevelSet,
  grid: Grid,
  periodic: CheckedProblem['periodic'],
): { shape: LevelSet; warnings: string[] } {
  void periodic;
  if (levelSet.kind === 'expression') {
    const evaluate = scatteredEvaluator(levelSet.program);
    return { shape: { values: (positions) => evaluate({ positions }) }, warnings: [] };
  }
  if (levelSet.kind !== 'function') throw unsupported(levelSet.name, 'this form of level set', 'Give an expression.');
  const values: LevelSet['values'] = (positions) =>
    sampleFunctionAt(levelSet.name, levelSet.valueAt, { positions }, grid.dimension);
  return { shape: { values }, warnings: [] };
}
