/** The solver's settings. */
import { checkChoice, checkCount, checkKeys, checkTolerance } from './check-values.ts';
import type { CheckedProblem } from './checked.ts';
import { choicesOf, keysOf } from './vocabulary.ts';

type Settings = CheckedProblem['solver'];

export function checkSolver(input: unknown = {}): Settings {
  const given = checkKeys('solver', input, keysOf.solver);
  const { tolerance = 1e-8, maxIterations = 100, method = 'auto', krylov = 'auto', cycle = 'auto' } = given;
  return {
    tolerance: checkTolerance('solver.tolerance', tolerance),
    statesTolerance: given.tolerance !== undefined,
    maxIterations: checkCount('solver.maxIterations', maxIterations),
    method: checkChoice('solver.method', method, choicesOf.method),
    krylov: checkChoice('solver.krylov', krylov, choicesOf.krylov),
    cycle: checkChoice('solver.cycle', cycle, choicesOf.cycle),
    coarseMatrix: checkChoice('solver.coarseMatrix', given.coarseMatrix ?? 'auto', choicesOf.coarseMatrix),
  };
}
