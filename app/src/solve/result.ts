import type { Patch } from '../../../src/index.ts';
import type { LevelSetField, Problem } from '../../../src/problem/types.ts';
import type { Range } from '../../../src/io/figure/scale.ts';
import type { Grid } from '../../../src/problem/checked.ts';
import type { SaddleProblem, SaddleReport } from '../../../src/saddle/index.ts';

export type AnyProblem = Problem | SaddleProblem;

export interface Field {
  name: string;
  /** At the cell centres, NaN in solids. */
  values: Float64Array;
  /** Never empty. */
  range: Range;
  /** Without the peaks, where a few cells take up much of the range. */
  bulk: Range | undefined;
}

export interface Result {
  box: Problem['grid'];
  grid: Grid;
  levelSet: LevelSetField | undefined;
  hasSurface: boolean;
  fields: Field[];
  /** Without the base grid. */
  patches: Patch[];
  /** That of a scalar problem lacks only optional keys. */
  report: SaddleReport;
}
