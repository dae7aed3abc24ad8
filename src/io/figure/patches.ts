/** The refined patches that a plane cuts. */
import type { CheckedPatch } from '../patches.ts';
import type { Section } from './section.ts';

/** The plane's part of each patch that it meets, the coarsest first. */
export function patchSections(section: Section, patches: readonly CheckedPatch[]): Section[] {
  return patches.flatMap(({ level, grid: { dimension, cells, min, max, spacing }, values }) => {
    const strides = [1, cells[0], cells[0] * cells[1]];
    let first = 0;
    for (let axis = 0; axis < dimension; axis++) {
      if (section.axes.some(({ index }) => index === axis)) continue;
      // The plane often lies on a face of the finer cells, and then shows those above it.
      const layer = Math.floor((section.origin[axis] - min[axis]) / spacing[axis] + 1e-6);
      if (layer < 0 || layer >= cells[axis]) return [];
      first += layer * strides[axis];
    }
    if (level === 0 || section.axes.length < 2) return [];
    const axes = section.axes.map((axis) => ({
      ...axis,
      cells: cells[axis.index],
      low: min[axis.index],
      high: max[axis.index],
    }));
    const [across, up] = axes;
    const valueAt = (_: number, at: number): number =>
      values[first + (at % across.cells) * strides[across.index] + Math.floor(at / across.cells) * strides[up.index]];
    return { ...section, axes, values: new Float64Array(across.cells * up.cells).map(valueAt) };
  });
}
