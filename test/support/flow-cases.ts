/** Flows with random velocities. Their numbers are multiples of 1/64, which every format holds exactly. */
import { seededRandom } from '../../src/study/random.ts';
import { countOf, extentOf, pointOf, type Flow } from './flow-reference.ts';

export type Feature = 'density' | 'solid' | 'moving' | 'air';

export function randomFlow(layout: Flow['layout'], cells: number[], sides: Flow['sides'], features: Feature[]): Flow {
  const random = seededRandom(countOf(cells));
  const noise = (extent: number[]) =>
    Array.from({ length: countOf(extent) }, () => Math.round(128 * random()) / 64 - 1);
  /** `valueAt` takes a point of the unit box. */
  const field = (feature: Feature, valueAt: (point: number[]) => number | boolean) =>
    features.includes(feature)
      ? Array.from({ length: countOf(cells) }, (_, cell) =>
          Number(valueAt(pointOf(cells, cell).map((step, axis) => (step + 0.5) / cells[axis]))),
        )
      : undefined;
  return {
    layout,
    cells,
    max: [1.5, 1, 0.8].slice(0, cells.length),
    sides,
    velocity: cells.map((_, axis) => noise(extentOf({ cells, layout }, axis))),
    density: field('density', ([x, y]) => (x + y < 0.9 ? 1000 : 1 + Math.round(4 * random()))),
    solid: field('solid', (point) => Math.hypot(...point.map((position) => position - 0.45)) < 0.25),
    air: field('air', ([x, y]) => y > 0.5 + 0.3 * x),
    solidVelocity: features.includes('moving')
      ? cells.map((_, axis) => field('moving', () => 0.5 - axis / 8)!)
      : undefined,
  };
}

export function largestDifference(x: ArrayLike<number>, y: ArrayLike<number>): number {
  if (x.length !== y.length) return Infinity;
  return Array.from(x).reduce((most, value, index) => Math.max(most, Math.abs(value - y[index])), 0);
}
