/** Which features and settings of a scalar problem go together. */
import { invalidInput } from '../errors.ts';
import { unsupported } from './check-values.ts';
import type { CheckedProblem } from './checked.ts';

type Settings = CheckedProblem['solver'];
type Features = Pick<CheckedProblem, 'body' | 'interface' | 'time' | 'velocity' | 'refine'>;

function refuseWithImmersed(krylov: Settings['krylov'], { time, body, interface: between }: Features): void {
  if (body && between) throw unsupported('solver.method', '"iim" with both a body and an interface', 'Use "auto".');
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
  const asymmetry = surface ?? (problem.velocity && 'a velocity');
  if (krylov === 'cg' && asymmetry) {
    const feature = `"cg" with ${asymmetry}, whose matrix is not symmetric`;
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
  if (problem.velocity && (method === 'nnis' || method === 'ccg')) {
    throw unsupported('solver.method', `"${method}" with "velocity"`, 'Use "auto".');
  }
  if (method === 'iim') throw unsupported('solver.method', `"${method}" with ${feature}`, 'Use "auto".');
  if (cycle === 'full') throw unsupported('solver.cycle', `"full" with ${feature}`, 'Use "auto", "V" or "W".');
}

export function checkCombinations(problem: CheckedProblem): CheckedProblem {
  refuseMismatch(problem.solver, problem);
  refuseOnComposite(problem.solver, problem);
  return problem;
}
