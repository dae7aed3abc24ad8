import { checkAnyProblem } from '../../src/io/problem-file.ts';
import { checkProblem } from '../../src/problem/check.ts';
import { saddleWarnings } from '../../src/resolution/saddle.ts';
import { scalarWarnings } from '../../src/resolution/scalar.ts';

/** The warnings that need no solution: u is taken to be 0. */
export async function warningsOf(problem: object): Promise<string[]> {
  const checked = checkAnyProblem(problem);
  if ('force' in checked) return saddleWarnings(checked);
  const { cells, min, max, dimension, cellCount } = checked.grid;
  const [counts, from, to] = [cells, min, max].map((list) => list.slice(0, dimension));
  const patch = { level: 0, grid: { cells: counts, min: from, max: to }, values: new Float64Array(cellCount) };
  return scalarWarnings(checked, undefined, { readPatches: async () => [patch] });
}

/** The coordinate that a warning gives. */
export function placeIn(warning: string, name: string): number {
  return Number(new RegExp(`\\b${name} = (-?[\\d.]+(e[+-]\\d+)?)`).exec(warning)?.[1]);
}

/** The same field as a function, of which nothing is known but its values. */
export function asFunction(expression: string): (x: number, y: number, z: number, t: number) => number {
  const field = checkProblem({ grid: { cells: [1, 1, 1] }, source: expression, time: { end: 1, steps: 1 } }).source;
  if (field.kind !== 'formula') throw new Error(`${expression} is constant.`);
  return (x, y, z, t) => field.evaluateAt({ positions: Float64Array.of(x, y, z) }, t)[0];
}
