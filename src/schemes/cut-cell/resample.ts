/** The solution at points of the caller's choice, interpolated along the surface from those of any method. */
import type { InterfaceValues, SideValues } from '../../solve/types.ts';
import { invalidInput } from '../../errors.ts';
import { positionsOf } from '../../geometry/box.ts';
import type { LevelSet } from '../../geometry/level-set.ts';
import { NormalEquations } from '../../geometry/normal-equations.ts';
import { dot, normalsAt, placesOf, SurfacePoints, vectorAt } from '../../geometry/surface-points.ts';
import type { CheckedProblem } from '../../problem/checked.ts';
import { createLevelSet } from '../../problem/level-set/index.ts';
import { describe } from '../../problem/wording.ts';

/** In cells. */
const RADIUS = 2.3;
const SLIDES = 12;
const NEWTON_STEPS = 3;

function checkPoints(input: unknown, dimension: number): Float64Array {
  const layout = 'x, y, z for each point, such as [0.5, 0, 0, 0, 0.5, 0], with 0 beyond the dimension';
  const isList = Array.isArray(input) || input instanceof Float64Array || input instanceof Float32Array;
  if (!isList || input.length % 3 !== 0) {
    throw invalidInput('points', `expected a flat list of ${layout}, got ${describe(input)}.`);
  }
  const bad = input.findIndex((part, at) => !Number.isFinite(part) || (at % 3 >= dimension && part !== 0));
  if (bad >= 0) throw invalidInput(`points[${bad}]`, `is ${describe(input[bad])}. Give a finite ${layout}.`);
  return Float64Array.from(input);
}

/** From the nearest known point, slides along the surface while that brings it nearer. It stays out of the body, and returns places. */
function project([shape, body]: readonly LevelSet[], known: SurfacePoints, targets: Float64Array): Float64Array {
  const { box } = known;
  const { spacing } = box;
  const count = targets.length / 3;
  const feet = targets.slice();
  for (let point = 0; point < count; point++) {
    known.nearest(vectorAt(targets, point)).offset.forEach((part, axis) => (feet[3 * point + axis] += part));
  }
  const gapsFrom = (places: Float64Array): Float64Array =>
    places.map((part, at) => (targets[at] - part) * spacing[at % 3]);
  const strides = new Float64Array(count).fill(1);
  for (let slide = 0; slide < SLIDES; slide++) {
    const [[normals], gaps] = [normalsAt(shape, box, feet), gapsFrom(feet)];
    const tangential = (at: number, first = at - (at % 3)): number =>
      gaps[at] - normals[at] * dot(gaps, first, normals, first);
    const moves = gaps.map((_, at) => strides[Math.floor(at / 3)] * tangential(at));
    const trials = feet.map((part, at) => part + moves[at] / spacing[at % 3]);
    const misses = new Float64Array(count);
    for (let step = 0; step < NEWTON_STEPS; step++) {
      const [directions, slopes] = normalsAt(shape, box, trials);
      shape.values(positionsOf(box, trials, 'free')).forEach((phi, point) => {
        misses[point] = slopes[point] > 0 ? phi / slopes[point] : Infinity;
        if (misses[point] === Infinity) return;
        for (let at = 3 * point; at < 3 * point + 3; at++)
          trials[at] -= (misses[point] * directions[at]) / spacing[at % 3];
      });
    }
    const [[turned], newGaps] = [normalsAt(shape, box, trials), gapsFrom(trials)];
    const clearances = body?.values(positionsOf(box, trials));
    for (let point = 0, at = 0; point < count; point++, at += 3) {
      const isInBox = (part: number, axis: number): boolean =>
        box.periodic[axis] || (part >= 0 && part <= box.cells[axis]);
      const isOpen = vectorAt(trials, point).every(isInBox) && !(clearances?.[point] < 0);
      const isOnSurface = isOpen && Math.abs(misses[point]) < 1e-4 * spacing[0];
      // The secant method, on the part of the gap that lies along the move.
      const before = dot(moves, at, gaps, at);
      const after = dot(moves, at, newGaps, at) - dot(moves, at, turned, at) * dot(newGaps, at, turned, at);
      strides[point] *= isOnSurface && after < before ? Math.min(before / (before - after), 4) : 0.25;
      if (isOnSurface && Math.abs(after) < before) feet.set(vectorAt(trials, point), at);
    }
  }
  return feet;
}

interface Neighbour {
  readonly point: number;
  readonly weight: number;
  /** From the new point to it, as a length. */
  readonly offset: Float64Array;
}

/** The weights of a linear fit over the tangent plane. */
function neighboursOf(known: SurfacePoints, place: Float64Array, normal: Float64Array): Neighbour[] {
  const { spacing } = known.box;
  const equations = new NormalEquations(4, 1);
  const found: (Neighbour & { terms: Float64Array })[] = [];
  known.visitNear(place, RADIUS, (point, inCells, distance) => {
    if (dot(normal, 0, known.normals, 3 * point) <= 0) return;
    const offset = inCells.map((part, axis) => part * spacing[axis]);
    const height = dot(offset, 0, normal, 0);
    const terms = Float64Array.of(1, ...offset.map((part, axis) => (part - height * normal[axis]) / spacing[axis]));
    const weight = Math.exp(-2 * distance * distance);
    equations.addRow(0, terms, weight);
    found.push({ point, weight, offset, terms });
  });
  if (found.length === 0) return [{ point: known.nearest(place).point, weight: 1, offset: new Float64Array(3) }];
  const dual = Float64Array.of(1, 0, 0, 0);
  equations.factor(0);
  equations.solve(0, dual);
  return found.map(({ point, weight, offset, terms }) => ({
    point,
    offset,
    weight: weight * dot(dual, 0, terms, 0, 4),
  }));
}

function interpolate(side: SideValues, stencils: readonly Neighbour[][], normals: Float64Array): SideValues {
  const mean = (stencil: Neighbour[], valueOf: (neighbour: Neighbour) => number): number =>
    stencil.reduce((sum, neighbour) => sum + neighbour.weight * valueOf(neighbour), 0);
  const gradients = normals.map((_, at) =>
    mean(stencils[Math.floor(at / 3)], ({ point }) => side.gradients[3 * point + (at % 3)]),
  );
  const normalDerivatives = Float64Array.from(stencils, (stencil) =>
    mean(stencil, ({ point }) => side.normalDerivatives[point]),
  );
  const values = Float64Array.from(stencils, (stencil, entry) => {
    const excess = dot(gradients, 3 * entry, normals, 3 * entry) - normalDerivatives[entry];
    for (let at = 3 * entry; at < 3 * entry + 3; at++) gradients[at] -= excess * normals[at];
    // The trapezoidal rule from each neighbour, which is third order.
    const rise = ({ point, offset }: Neighbour): number =>
      (dot(side.gradients, 3 * point, offset, 0) + dot(gradients, 3 * entry, offset, 0)) / 2;
    return mean(stencil, (neighbour) => side.values[neighbour.point] - rise(neighbour));
  });
  return { values, normalDerivatives, gradients };
}

export function resample(problem: CheckedProblem, given: InterfaceValues, points: unknown): InterfaceValues {
  const { grid, periodic } = problem;
  const box = { ...grid, periodic };
  const targets = placesOf(box, checkPoints(points, grid.dimension));
  const levelSets = [problem.interface, problem.body].flatMap((surface) => surface?.levelSet ?? []);
  const known = new SurfacePoints(box, given.positions, given.normals);
  if (known.count === 0) {
    throw invalidInput(
      'points',
      `${levelSets[0].name} never changes sign on this grid, so there is no surface to put them on.`,
    );
  }
  const shapes = levelSets.map((levelSet) => createLevelSet(levelSet, grid, periodic).shape);
  const places = project(shapes, known, targets);
  const normals = normalsAt(shapes[0], box, places)[0].map((part) => (problem.interface ? part : 0 - part));
  const areas = new Float64Array(places.length / 3);
  const stencils = Array.from(areas, (_, point) =>
    neighboursOf(known, vectorAt(places, point), vectorAt(normals, point)),
  );
  return {
    positions: positionsOf(box, places),
    normals,
    areas,
    ...(given.inside && { inside: interpolate(given.inside, stencils, normals) }),
    outside: interpolate(given.outside, stencils, normals),
  };
}
