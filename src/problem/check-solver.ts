/** The solver's settings, and which of them suit which problems. */
import { invalidInput } from '../errors.ts';
import { checkChoice, checkCount, checkKeys, checkTolerance, unsupported } from './check-values.ts';
import type { CheckedProblem } from './checked.ts';
import { choicesOf, keysOf, reserved } from './vocabulary.ts';

type Settings = CheckedProblem['solver'];
type Features = Pick<CheckedProblem, 'body' | 'interface' | 'time'>;

function refuseMismatch({ method, krylov, cycle }: Settings, problem: Features): void {
  if (method !== 'auto' && !problem.interface) {
    throw invalidInput('solver.method', `"${method}" is a method for an interface, and there is none. Use "auto".`);
  }
  const surface = (problem.body && 'a body') ?? (problem.interface && 'an interface');
  if (krylov === 'cg' && surface) {
    const feature = `"cg" with ${surface}, whose matrix is not symmetric`;
    throw unsupported('solver.krylov', feature, 'Use "auto", "fgmres" or "bicgstab".');
  }
  if (cycle === 'full' && (surface || problem.time)) {
    throw unsupported('solver.cycle', `"full" with ${surface ?? 'time stepping'}`, 'Use "auto", "V" or "W".');
  }
}

export function checkSolver(input: unknown = {}, problem: Features): Settings {
  const given = checkKeys('solver', input, keysOf.solver);
  const { tolerance = 1e-8, maxIterations = 100, method = 'auto', krylov = 'auto', cycle = 'auto' } = given;
  const feature = typeof method === 'string' && reserved.methods.get(method);
  if (feature) throw unsupported('solver.method', `"${method}" (${feature})`, 'Use "auto".');
  const settings = {
    tolerance: checkTolerance('solver.tolerance', tolerance),
    maxIterations: checkCount('solver.maxIterations', maxIterations),
    method: checkChoice('solver.method', method, choicesOf.method),
    krylov: checkChoice('solver.krylov', krylov, choicesOf.krylov),
    cycle: checkChoice('solver.cycle', cycle, choicesOf.cycle),
  };
  refuseMismatch(settings, problem);
  return settings;
}
