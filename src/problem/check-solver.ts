/** The solver's settings, and which of them suit which problems. */
import { invalidInput } from '../errors.ts';
import { checkChoice, checkCount, checkKeys, checkTolerance, unsupported } from './check-values.ts';
import type { CheckedProblem } from './checked.ts';
import { choicesOf, keysOf } from './vocabulary.ts';

type Settings = CheckedProblem['solver'];
type Features = Pick<CheckedProblem, 'body' | 'interface' | 'time' | 'velocity' | 'refine'>;

function refuseWithImmersed(krylov: Settings['krylov'], { time }: Features): void {
  if (time) throw unsupported('time', 'time stepping with solver.method "iim"', 'Use the method "auto".');
  if (krylov === 'auto' || krylov === 'fgmres') return;
  throw unsupported('solver.krylov', `"${krylov}" with solver.method "iim", which iterates by GMRES`, 'Use "auto".');
}

function refuseMismatch({ method, krylov, cycle }: Settings, problem: Features): void {
  if (method !== 'auto' && method !== 'beps' && !problem.interface && !(method === 'iim' && problem.body)) {
    throw invalidInput('solver.method', `"${method}" is a method for an interface, and there is none. Use "auto".`);
  }
  if ((method === 'nnis' || method === 'ccg') && krylov !== 'auto') {
    throw unsupported('solver.krylov', `"${krylov}" with solver.method "${method}", which has its own`, 'Use "auto".');
  }
  if (method === 'iim') refuseWithImmersed(krylov, problem);
  const surface = (problem.body && 'a body') ?? (problem.interface && 'an interface');
  if (krylov === 'cg' && surface) {
    const feature = `"cg" with ${surface}, whose matrix is not symmetric`;
    throw unsupported('solver.krylov', feature, 'Use "auto", "fgmres" or "bicgstab".');
  }
  if (cycle === 'full' && (surface || problem.time)) {
    throw unsupported('solver.cycle', `"full" with ${surface ?? 'time stepping'}`, 'Use "auto", "V" or "W".');
  }
}

function refuseOnComposite({ method, krylov, cycle, coarseMatrix }: Settings, problem: Features): void {
  if (method === 'beps' && (!problem.refine || problem.body || problem.interface)) {
    throw invalidInput('solver.method', '"beps" is a method for refined boxes with no body or interface. Use "auto".');
  }
  if (method === 'beps' && krylov !== 'auto') {
    throw unsupported(
      'solver.krylov',
      `"${krylov}" with solver.method "beps", which iterates by GCG-LS`,
      'Use "auto".',
    );
  }
  if (method !== 'beps' && coarseMatrix !== 'auto') {
    throw invalidInput('solver.coarseMatrix', 'belongs to the method "beps". Choose that method, or remove this key.');
  }
  const feature = (problem.refine && '"refine"') ?? (problem.velocity && '"velocity"');
  if (!feature) return;
  if (method === 'ccg' || method === 'iim')
    throw unsupported('solver.method', `"${method}" with ${feature}`, 'Use "auto".');
  if (krylov === 'cg')
    throw unsupported('solver.krylov', `"cg" with ${feature}`, 'Use "auto", "fgmres" or "bicgstab".');
  if (cycle === 'full') throw unsupported('solver.cycle', `"full" with ${feature}`, 'Use "auto", "V" or "W".');
}

export function checkSolver(input: unknown = {}, problem: Features): Settings {
  const given = checkKeys('solver', input, keysOf.solver);
  const { tolerance = 1e-8, maxIterations = 100, method = 'auto', krylov = 'auto', cycle = 'auto' } = given;
  const settings = {
    tolerance: checkTolerance('solver.tolerance', tolerance),
    statesTolerance: given.tolerance !== undefined,
    maxIterations: checkCount('solver.maxIterations', maxIterations),
    method: checkChoice('solver.method', method, choicesOf.method),
    krylov: checkChoice('solver.krylov', krylov, choicesOf.krylov),
    cycle: checkChoice('solver.cycle', cycle, choicesOf.cycle),
    coarseMatrix: checkChoice('solver.coarseMatrix', given.coarseMatrix ?? 'auto', choicesOf.coarseMatrix),
  };
  refuseMismatch(settings, problem);
  refuseOnComposite(settings, problem);
  return settings;
}
