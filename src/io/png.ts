import { encode } from 'fast-png';
import { invalidInput } from '../errors.ts';
import { checkGrid } from '../problem/check-grid.ts';
import { checkLevelSet } from '../problem/check-level-set.ts';
import { checkKeys } from '../problem/check-values.ts';
import { createLevelSet } from '../problem/level-set/index.ts';
import type { LevelSetField, Problem } from '../problem/types.ts';
import { checkCellValues } from './fields.ts';
import { drawHeatMap } from './figure/heat-map.ts';
import { drawLinePlot } from './figure/line-plot.ts';
import { patchSections } from './figure/patches.ts';
import { middleSection } from './figure/section.ts';
import { checkPatches, type PatchValues } from './patches.ts';

/** What a figure shows besides the field. */
export interface PngOptions {
  /** That of the problem's interface or body, to draw its outline and keep each side's colours to that side. */
  levelSet?: LevelSetField;
  /** Those of a refined grid, to draw each in its own cells and outline it. A curve leaves them out. */
  patches?: readonly PatchValues[];
}

/**
 * Draws a field as a PNG figure with axes: the middle z slice of a 3D grid or the whole of a 2D one, with a colour
 * bar, and a curve in 1D. Axes of one cell are left out. NaN is grey.
 *
 * @param values One for each cell, x fastest.
 * @param label The field's name, for the title and the colour bar.
 * @returns The file's parts, in order.
 */
export function writePng(
  grid: Problem['grid'],
  values: Float64Array,
  label: string,
  options: PngOptions = {},
): Uint8Array[] {
  const checked = checkGrid(grid);
  checkCellValues('values', values, checked);
  if (typeof label !== 'string') throw invalidInput('label', 'expected the name of the field as text, such as "u".');
  checkKeys('options', options, ['levelSet', 'patches']);
  const { levelSet, patches } = options;
  const outline = levelSet === undefined ? undefined : checkLevelSet('levelSet', levelSet, checked);
  const shape = outline && createLevelSet(outline, checked, [false, false, false]).shape;

  const section = middleSection(checked, values);
  const variables = section.axes.map(({ name }) => name).join(', ');
  const title = section.position ? `${label} at ${section.position}` : `${label}(${variables})`;
  const refined = patches === undefined ? [] : patchSections(section, checkPatches(patches));
  const { width, height, data } =
    section.axes.length === 1
      ? drawLinePlot(section, label, title, shape)
      : drawHeatMap(section, label, title, shape, refined);
  return [encode({ width, height, data, channels: 3, depth: 8 })];
}
