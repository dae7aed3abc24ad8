/** How the user has chosen to look at the solution. It carries over from one solve to the next. */
import { signal } from '@preact/signals';
import type { Range } from '../../../src/io/figure/scale.ts';
import type { Grid } from '../../../src/problem/checked.ts';
import { adapters } from '../common/adapter.ts';
import { HOME } from '../render/camera.ts';
import { rangeFor, type PaletteName } from '../render/palettes.ts';
import type { Mode } from '../render/renderer.ts';
import type { Field } from '../solve/result.ts';

export const mode = signal<Mode>('slices');
export const palette = signal<PaletteName>('Viridis');
export const fieldName = signal('');
export const orbit = signal(HOME);
/** The axis that a section is taken across. */
export const normal = signal(2);
/** Where the slices lie, as fractions of the box's sides. */
export const cuts = signal<readonly number[]>([0.5, 0.5, 0.5]);
export const level = signal(0.5);
export const showsSurface = signal(true);
export const showsContours = signal(true);
export const clipsPeaks = signal(true);
export const showsPatches = signal(true);
/** The cell under the pointer. */
export const probed = signal<number | undefined>(undefined);

/** Without WebGPU there is only a plain section. */
export const castsRays = (): boolean => adapters.value.webgpu !== undefined;
export const modeFor = ({ dimension }: Grid): Mode => (dimension === 3 && castsRays() ? mode.value : 'section');
export const normalFor = ({ dimension }: Grid): number => (dimension === 3 ? normal.value : 2);

export function colourRange({ range, bulk = range }: Field): Range {
  return rangeFor(palette.value, clipsPeaks.value ? bulk : range);
}

export function layersOf({ cells }: Grid): number[] {
  return cells.map((count, axis) => Math.min(count - 1, Math.floor(cuts.value[axis] * count)));
}

export function centreOf({ min, spacing }: Grid, axis: number, index: number): number {
  return min[axis] + (index + 0.5) * spacing[axis];
}
