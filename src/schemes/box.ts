/** The plain box: no body, interface or refinement, and so no band. */
import type { FieldValues } from '../operator/loader.ts';
import { wallRatiosOf } from '../operator/wall-beta.ts';
import { onHost } from '../problem/check-field.ts';
import type { CheckedField, WallRatios } from '../problem/checked.ts';
import { cellLattice } from '../problem/grid.ts';
import { sample, type Samples } from '../problem/sample.ts';
import { errorOf } from '../solve/error.ts';
import type { SchemeOf } from '../solve/scheme.ts';

function asField(name: string, samples: Samples, wallRatios?: WallRatios): CheckedField {
  return typeof samples === 'number'
    ? { name, kind: 'constant', value: samples }
    : { name, kind: 'array', data: samples, wallRatios };
}

export const boxScheme: SchemeOf = (problem, { untimed }) => {
  const { grid, exact, time } = problem;
  const centres = cellLattice(grid);
  const [beta, sigma, solid] = [problem.beta, problem.sigma, problem.solid].map((field) =>
    untimed(() => sample(onHost(field), centres)),
  );
  const wallRatios =
    problem.beta.kind === 'array' ? problem.beta.wallRatios : untimed(() => wallRatiosOf(problem, [problem.beta]));
  const valuesOf = (field: CheckedField, at = 0): FieldValues => ({
    name: field.name,
    cells: field.kind === 'buffer' ? field.buffer : sample(field, centres, at),
  });
  return {
    operator: { cells: { beta, sigma, solid, wallRatios } },
    source: (given, at) => valuesOf(given ?? problem.source, at),
    solution: (guess) => valuesOf(guess ?? time?.initial ?? asField('guess', 0)),
    error: async (answer) =>
      exact && errorOf(await answer.cells(), { values: sample(exact, centres, answer.time) }, grid),
    coefficients: {
      beta: asField('beta', beta, wallRatios),
      sigma: asField('sigma', sigma),
      solid: asField('solid', solid),
    },
  };
};
