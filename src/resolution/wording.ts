/** The numbers and places in a warning. */
import { coordinateNames } from '../problem/level-set/bounds.ts';
import type { Point } from './profile.ts';

export function rounded(value: number, digits = 2): string {
  const near = Number(value.toPrecision(digits));
  return near !== 0 && (Math.abs(near) < 1e-4 || Math.abs(near) >= 1e6) ? near.toExponential() : String(near);
}

/** Such as `x = 0.503, t = 2`, to a hundredth of `spacing` or better. */
export function describePlace(point: Point, axes: readonly number[], spacing: Point): string {
  const coordinate = (axis: number): string => {
    const unit = 10 ** Math.floor(Math.log10(spacing[axis] / 100));
    return `${coordinateNames[axis]} = ${rounded(Math.round(point[axis] / unit) * unit, 12)}`;
  };
  return axes.map(coordinate).join(', ');
}
