import type { LevelSet } from '../../geometry/level-set.ts';
import type { Grid } from '../checked.ts';
import { checkSamplesAt } from '../sample.ts';

/** In cell widths. Unequal, so that the step leaves a diagonal too. */
const NUDGE = [1e-7, 0.7e-7, 0.4e-7];

function nudgedIntoBox(coordinate: number, axis: number, { dimension, min, max, spacing }: Grid): number {
  if (axis >= dimension) return coordinate;
  const step = NUDGE[axis] * spacing[axis];
  return Math.max(min[axis] + step, Math.min(max[axis] - step, coordinate + step));
}

/**
 * A good formula may have no value at a few points: x²/(x² + y²) at the origin, or sqrt(x) beyond a wall. There it is
 * taken at a point close by in the box. If it has no value there either, it is refused.
 */
export function keptFinite(name: string, evaluate: LevelSet['values'], grid: Grid): LevelSet['values'] {
  return (positions) => {
    const values = evaluate(positions);
    const gaps: number[] = [];
    for (let point = 0; point < values.length; point++) if (!Number.isFinite(values[point])) gaps.push(point);
    if (gaps.length === 0) return values;

    const asked = new Float64Array(3 * gaps.length).map((_, at) => positions[3 * gaps[Math.floor(at / 3)] + (at % 3)]);
    const nearby = asked.map((coordinate, at) => nudgedIntoBox(coordinate, at % 3, grid));
    const retried = checkSamplesAt(name, evaluate(nearby), 'finite', { positions: asked }, grid);
    gaps.forEach((point, gap) => (values[point] = retried[gap]));
    return values;
  };
}
