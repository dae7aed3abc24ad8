/** A problem restated on the whole of one of its finer levels, as the cut cells are discretised there. */
import { onHost } from '../../problem/check-field.ts';
import type { CheckedHostField, CheckedMaterial, CheckedProblem, Grid, Lattice } from '../../problem/checked.ts';
import { indicesOf, pointCount } from '../../problem/grid.ts';
import { sampleAt } from '../../problem/sample.ts';
import { sideGrid } from './walls.ts';

function pointsOf(lattice: Lattice): Float64Array {
  const positions = new Float64Array(3 * pointCount(lattice));
  for (let point = 0; 3 * point < positions.length; point++) {
    const indices = indicesOf(lattice.counts, point);
    for (let axis = 0; axis < 3; axis++) {
      positions[3 * point + axis] = lattice.first[axis] + indices[axis] * lattice.spacing[axis];
    }
  }
  return positions;
}

/** An array on `grid` becomes the step function that it stands for. */
export function onAnyGrid(field: CheckedHostField, grid: Grid): CheckedHostField {
  if (field.kind !== 'array') return field;
  const valuesAt = (positions: Float64Array): Float64Array => sampleAt(field, { positions }, grid) as Float64Array;
  return {
    name: field.name,
    kind: 'formula',
    dependsOnTime: false,
    namesCurvature: false,
    evaluate: (lattice) => valuesAt(pointsOf(lattice)),
    evaluateAt: ({ positions }) => valuesAt(positions),
  };
}

/** The level sets and the velocity stay on the problem's own grid, where they can be read at any point. */
export function onLevel(problem: CheckedProblem, level: Grid): CheckedProblem {
  const { grid, time, exact } = problem;
  const moved = (field: CheckedHostField): CheckedHostField => onAnyGrid(field, grid);
  const material = (given: CheckedMaterial): CheckedMaterial => ({
    beta: moved(given.beta),
    sigma: moved(given.sigma),
    source: moved(given.source),
    exact: given.exact && moved(given.exact),
    initial: moved(given.initial),
  });
  const walls = problem.walls.map((wall) => {
    const [a, b, value] = [wall.a, wall.b, wall.value].map((field) => onAnyGrid(field, sideGrid(grid, wall.axis)));
    return { ...wall, a, b, value };
  });
  const [beta, sigma, source, solid] = [problem.beta, problem.sigma, problem.source, problem.solid]
    .map(onHost)
    .map(moved);
  const given = problem.interface;
  return {
    ...problem,
    ...{ grid: level, beta, sigma, source, solid, walls },
    exact: exact && moved(exact),
    time: time && { ...time, initial: moved(time.initial) },
    interface: given && { ...given, sides: [material(given.sides[0]), material(given.sides[1])] },
  };
}
