import { glMatrix } from 'gl-matrix';
import { describe, expect, test } from 'vitest';
import { between, certainShare, errorOf, seeded, shapeOf } from '../problem/support.ts';
import { box, flat, insideOut, sphere, type Triangle } from './meshes.ts';

const space = { cells: [8, 8, 8], min: [-2, -2, -2], max: [2, 2, 2] };
const plane = { cells: [8, 8], min: [-2, -2], max: [2, 2] };
const cube = box([-1, -1, -1], [1, 1, 1]);
const shaped = (mesh: Triangle[], placement = {}, grid = space) =>
  shapeOf({ triangles: flat(mesh), ...placement }, grid);

/** Nodes that lie on the faces, edges, corners and diagonals of the cube. */
const nodes = Array.from({ length: 9 ** 3 }, (_, n) =>
  [1, 9, 81].map((stride) => (Math.floor(n / stride) % 9) / 2 - 2),
);

function cubeDistance(point: number[]): number {
  const beyond = point.map((coordinate) => Math.abs(coordinate) - 1);
  return Math.hypot(...beyond.map((gap) => Math.max(gap, 0))) + Math.min(Math.max(...beyond), 0);
}

describe('signed distance', () => {
  const [a, b, c] = cube[0];
  const middle = a.map((value, axis) => (value + b[axis]) / 2);
  const random = seeded(2);
  const jittered = cube.map((triangle) =>
    triangle.map((corner) => corner.map((value) => value + between(random, -2e-7, 2e-7))),
  );

  test.each<[string, Triangle[], RegExp?]>([
    ['a cube', cube],
    ['inside out', insideOut(cube)],
    ['given twice', [...cube, ...cube]],
    ['with degenerate triangles', [[a, a, b], [c, c, c], ...cube]],
    ['with a T-junction', [[a, middle, c], [middle, b, c], ...cube.slice(1)]],
    ['with corners that differ by rounding', jittered],
    ['with flipped triangles', [...insideOut(cube.slice(0, 3)), ...cube.slice(3)], /turned over 3 triangles/],
    ['with a side missing', cube.slice(2), /1 hole, closed .* 20% of its area/],
    ['with two sides missing', cube.slice(4), /2 holes/],
  ])('%s', (_, mesh, warning) => {
    const { shape, at, warnings } = shaped(mesh);
    expect(warnings).toEqual(warning ? [expect.stringMatching(warning)] : []);
    const together = shape.values(Float64Array.from(nodes.flat()));
    nodes.forEach(([x, y, z], node) => {
      for (const value of [together[node], at(x, y, z)]) expect(value).toBeCloseTo(cubeDistance([x, y, z]), 5);
    });
  });

  test('of a sphere, and its sign over boxes', () => {
    const { shape, warnings } = shaped(sphere(40));
    const points = new Float64Array(6000).map(() => between(random, -1.5, 1.5));
    shape.values(points).forEach((value, point) => {
      expect(value).toBeCloseTo(Math.hypot(...points.subarray(3 * point, 3 * point + 3)) - 1, 2);
    });
    expect(warnings).toEqual([]);
    expect(certainShare(shape, 3, 1.5, 0.2)).toBeGreaterThan(0.85);
  });

  test('has the right sign in the plane of a slanted face that the ray grazes', () => {
    const turned = shaped(
      cube.map((triangle) => triangle.map(([x, y, z]) => [x + 3 * y, 0.6 * y - 0.8 * z, 0.8 * y + 0.6 * z])),
    );
    for (let trial = 0; trial < 2000; trial++) {
      const [x, y] = [-between(random, 1.1, 3), between(random, -1, 1)];
      expect(turned.at(x + 3 * y, 0.6 * y - 0.8, 0.8 * y + 0.6)).toBeGreaterThan(0);
    }
  });

  test('joins solids that overlap or touch, and keeps a cavity', () => {
    const overlapping = shaped([...cube, ...box([0, 0, 0], [1.5, 1.5, 1.5])]);
    expect([overlapping.at(0.5, 0.5, 0.5), overlapping.at(1, 0.5, 0.5)].map(Math.sign)).toEqual([-1, -1]);
    expect(shaped([...cube, ...box([1, -1, -1], [2, 1, 1])]).at(1, 0.2, 0.3)).toBeLessThan(0);
    const hollow = [...cube, ...insideOut(box([-0.5, -0.5, -0.5], [0.5, 0.5, 0.5]))];
    for (const { at } of [shaped(hollow), shaped(insideOut(hollow))]) expect([at(0), at(0.75)]).toEqual([0.5, -0.25]);
  });
});

describe('in 2D', () => {
  test.each([
    [-1, 1],
    [0, 0.01],
    [-0.01, 0],
  ])('a plate from z = %d to %d gives the distance in the plane', (bottom, top) => {
    const { shape, at } = shaped(box([-1, -1, bottom], [1, 1, top]), {}, plane);
    for (const [x, y] of nodes.slice(0, 81)) expect(at(x, y)).toBeCloseTo(cubeDistance([x, y]), 12);
    expect(certainShare(shape, 2, 2, 0.2)).toBeGreaterThan(0.85);
  });

  test('a mesh off the plane is nowhere, with a warning', () => {
    const { at, warnings } = shaped(cube, { translate: [0, 0, 3] }, plane);
    expect([at(0), warnings]).toEqual([1, [expect.stringMatching(/cut at z = 0.*z from 2 to 4/)]]);
  });

  test('a fit centres the mesh on the plane', () => {
    const { at } = shaped(box([0, 0, 5], [4, 2, 50]), { fit: { min: [0, 0], max: [1, 1] } }, plane);
    expect([at(0.5, 0.5), at(1.5, 0.5)]).toEqual([-0.25, 0.5]);
  });
});

describe('placement', () => {
  test('scales, turns about x then z, and translates, in float64', () => {
    const placement = { scale: [0.1, 0.2, -0.3], rotate: [90, 0, 90], translate: [1 / 3, 0, 0] };
    const { at } = shaped(box([0, 0, 0], [1, 1, 1]), placement);
    const gaps = [at(1, 0.05, 0.1), at(-1, 0.05, 0.1), at(0.2, 1, 0.1), at(0.2, 0.05, 1)];
    [2 / 3, 4 / 3 - 0.3, 0.9, 0.8].forEach((gap, index) => expect(gaps[index]).toBeCloseTo(gap, 14));
    expect(glMatrix).toHaveProperty('ARRAY_TYPE', Float32Array);
  });

  test.each([
    [{ translate: [10, 0, 0] }, /outside the grid. It spans x from 9 to 11/],
    [{ scale: 1e-9 }, /smaller than a cell/],
    [{ scale: 1000 }, /unit of length/],
  ])('%j gets a warning', (placement, warning) => {
    expect(shaped(cube, placement).warnings).toEqual([expect.stringMatching(warning)]);
  });
});

test.each<[string, Triangle[], string]>([
  ['a flat sheet', cube.slice(0, 2), 'encloses no volume'],
  [
    'a line',
    [
      [
        [0, 0, 0],
        [1, 1, 1],
        [1, 1, 1],
      ],
    ],
    'encloses no volume',
  ],
  ['a point', box([1, 1, 1], [1, 1, 1]), 'is 0 across'],
  ['a corner that is NaN', box([0, 0, 0], [1, 1, NaN]), 'has the coordinate NaN'],
])('%s is refused', (_, mesh, words) => {
  expect(errorOf(() => shaped(mesh)).message).toContain(words);
});
