/** With a body or an interface the solver reads the coefficients again after setup, when the caller may have changed them. */
import type { CheckedField, CheckedLevelSet, CheckedMaterial, CheckedProblem } from './checked.ts';

/** The problem with copies of the arrays that make its matrix. The source stays the caller's. */
export function withOwnArrays(problem: CheckedProblem): CheckedProblem {
  const copies = new Map<object, object>();
  function own<Given extends CheckedField | CheckedLevelSet>(given: Given): Given {
    if (given.kind !== 'array') return given;
    if (!copies.has(given)) copies.set(given, { ...given, data: given.data.slice() });
    return copies.get(given) as Given;
  }
  const ownSide = (side: CheckedMaterial): CheckedMaterial => ({
    ...side,
    beta: own(side.beta),
    sigma: own(side.sigma),
  });
  const { body, interface: surface } = problem;
  return {
    ...problem,
    beta: own(problem.beta),
    sigma: own(problem.sigma),
    solid: own(problem.solid),
    body: body && { ...body, levelSet: own(body.levelSet) },
    interface: surface && {
      ...surface,
      levelSet: own(surface.levelSet),
      sides: [ownSide(surface.sides[0]), ownSide(surface.sides[1])],
    },
  };
}
