/** References for the 2D bubble of `cases.ts` that owe nothing to the solver. */
import { dot } from '../../src/geometry/surface-points.ts';

type Point = readonly [x: number, y: number];
export type BubbleSolution = (point: Point, isInside: boolean) => number;

const HALF_WIDTH = 0.1;
/** In a quarter of the curve and of the walls. There are three times as many conditions. */
const [CURVE_SOURCES, WALL_SOURCES] = [75, 30];
/** The curve's parameter is continued this far into the complex plane. The curvature is singular at 0.22. */
const DEPTH = 0.11;

export function isInBubble([x, y]: Point): boolean {
  return Math.hypot(x, y) < (1 + Math.cos(2 * Math.atan2(y, x)) / 2) / 20;
}

export function centreOf(n: number, cell: number): Point {
  const along = (index: number): number => HALF_WIDTH * ((2 * index + 1) / n - 1);
  return [along(cell % n), along(Math.floor(cell / n))];
}

/** A derivative of the curve (w + w³/4 + 1/4w)/20 along θ, where w = exp(depth + iθ). */
function curve(angle: number, depth = 0, derivative = 0): Point {
  const along = (wave: (angle: number) => number): number =>
    [1, 3, -1].reduce((sum, power) => {
      const size = (power ** derivative * Math.exp(power * depth)) / (power === 1 ? 20 : 80);
      return sum + size * wave(power * angle + (derivative * Math.PI) / 2);
    }, 0);
  return [along(Math.cos), along(Math.sin)];
}

/** log r of a source and its three mirror images, or with a direction its derivative. */
function potential([x, y]: Point, source: Point, direction?: Point): number {
  let sum = 0;
  for (const dx of [x - source[0], x + source[0]]) {
    for (const dy of [y - source[1], y + source[1]]) {
      const squared = dx * dx + dy * dy;
      sum += direction ? (dx * direction[0] + dy * direction[1]) / squared : Math.log(squared) / 2;
    }
  }
  return sum;
}

/** By modified Gram–Schmidt. The last entry of each row is its right-hand side. */
function leastSquares(rows: number[][]): number[] {
  const columns = rows[0].map((_, column) => Float64Array.from(rows, (row) => row[column]));
  const upper = columns.slice(0, -1).map((own, step) => {
    const squared = dot(own, 0, own, 0, rows.length);
    return columns.slice(step + 1).map((other) => {
      const share = dot(own, 0, other, 0, rows.length) / squared;
      own.forEach((part, row) => (other[row] -= share * part));
      return share;
    });
  });
  return upper.reduceRight<number[]>((later, row) => [row.at(-1)! - dot(row, 0, later, 0, later.length), ...later], []);
}

/** By the method of fundamental solutions, with β = 1 outside. `misfit` is the most by which it misses a condition. */
export function exactBubble(beta: number, tension: number): { solution: BubbleSolution; misfit: number } {
  const angles = (count: number): number[] =>
    Array.from({ length: count }, (_, at) => (Math.PI * (at + 0.5)) / 2 / count);
  const square = (count: number, halfWidth: number): Point[] =>
    angles(count).map((angle) => {
      const radius = halfWidth / Math.max(Math.cos(angle), Math.sin(angle));
      return [radius * Math.cos(angle), radius * Math.sin(angle)];
    });
  const [forInside, withinCurve] = [DEPTH, -DEPTH].map((depth) =>
    angles(CURVE_SOURCES).map((angle) => curve(angle, depth)),
  );
  const forOutside = [...withinCurve, ...square(WALL_SOURCES, 1.5 * HALF_WIDTH)];
  const rowOf = (point: Point, insideFactor: number, value: number, direction?: Point): number[] => [
    ...forInside.map((source) => -insideFactor * potential(point, source, direction)),
    ...forOutside.map((source) => potential(point, source, direction)),
    value,
  ];
  const rows = angles(3 * CURVE_SOURCES).flatMap((angle) => {
    const [point, [dx, dy], [ddx, ddy]] = [0, 1, 2].map((derivative) => curve(angle, 0, derivative));
    const curvature = (dx * ddy - dy * ddx) / Math.hypot(dx, dy) ** 3;
    return [rowOf(point, 1, -tension * curvature), rowOf(point, beta, 0, [dy, -dx])];
  });
  rows.push(...square(3 * WALL_SOURCES, HALF_WIDTH).map((point) => rowOf(point, 0, 0)));
  const strengths = leastSquares(rows);
  return {
    misfit: Math.max(...rows.map((row) => Math.abs(dot(row, 0, strengths, 0, strengths.length) - row.at(-1)!))),
    solution: (point, isInside) =>
      (isInside ? forInside : forOutside).reduce(
        (sum, source, at) => sum + strengths[at + (isInside ? 0 : forInside.length)] * potential(point, source),
        0,
      ),
  };
}

/** What a perfect scheme for the surface would leave: exact values beside it, and the five-point rows elsewhere, by SOR. */
export function fivePointBubble(n: number, exact: Float64Array): Float64Array {
  const values = exact.slice();
  const inside = Array.from(exact.keys(), (cell) => isInBubble(centreOf(n, cell)));
  const rows = Array.from(exact.keys(), (cell) => {
    const inLine = [cell - 1, cell + 1].filter((other) => Math.floor(other / n) === Math.floor(cell / n));
    return { cell, neighbours: [...inLine, cell - n, cell + n].filter((other) => other >= 0 && other < n * n) };
  }).filter(({ cell, neighbours }) => neighbours.every((other) => inside[other] === inside[cell]));
  const relaxation = 2 / (1 + Math.sin(Math.PI / n));
  for (let sweep = 0; sweep < 4 * n; sweep++) {
    for (const { cell, neighbours } of rows) {
      const mean = neighbours.reduce((sum, other) => sum + values[other], 0) / (8 - neighbours.length);
      values[cell] += relaxation * (mean - values[cell]);
    }
  }
  return values;
}

/** The largest difference, in the cut cells of n², between a side's exact value and its mean over the finer cells that it touches. */
export function averagingError(n: number, solution: BubbleSolution): number {
  const quarter = HALF_WIDTH / n / 2;
  const around = ([x, y]: Point): Point[] =>
    [-quarter, quarter].flatMap((dx) => [-quarter, quarter].map((dy): Point => [x + dx, y + dy]));
  let largest = 0;
  for (let cell = 0; cell < n * n; cell++) {
    const centre = centreOf(n, cell);
    for (const side of [true, false]) {
      const touched = around(centre).filter((fine) => around(fine).some((corner) => isInBubble(corner) === side));
      if (touched.length % 4 === 0) continue;
      const mean = touched.reduce((sum, fine) => sum + solution(fine, side), 0) / touched.length;
      largest = Math.max(largest, Math.abs(mean - solution(centre, side)));
    }
  }
  return largest;
}
