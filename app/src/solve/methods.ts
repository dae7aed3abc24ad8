/** Solves a problem of any equation, and reads what the page shows of it. */
import { createSolver, type Problem, type SolveOptions, type Solver } from '../../../src/index.ts';
import { checkGrid } from '../../../src/problem/check-grid.ts';
import { namesEquation } from '../../../src/problem/saddle/check.ts';
import type { SaddleProblem } from '../../../src/saddle/index.ts';
import type { Easel } from './easel.ts';
import { fieldOf } from './field.ts';
import type { AnyProblem, Result } from './result.ts';

type Target = Parameters<typeof createSolver>[0];
type Options = Pick<SolveOptions, 'signal' | 'onProgress'>;
type SolveResult = Pick<Result, 'fields' | 'levelSet' | 'patches' | 'report'>;

/** It leaves the first field on the easel. */
function resultOf(easel: Easel, box: Problem['grid'], solved: SolveResult, solver?: Solver): Result {
  const [first] = solved.fields;
  const hasSurface = solved.levelSet !== undefined || first.values.some(Number.isNaN);
  const result = { ...solved, box, grid: checkGrid(box), hasSurface };
  easel.show(result, first, solver);
  return result;
}

async function solveScalar(target: Target, problem: Problem, options: Options, easel: Easel): Promise<Result> {
  const solver = await createSolver(target, problem);
  try {
    const report = await solver.solve(options);
    const fields = [fieldOf('u', await solver.read())];
    const levels = problem.refine ? await solver.readPatches() : [];
    const patches = levels.filter(({ level }) => level > 0);
    const levelSet = (problem.interface ?? problem.body)?.levelSet;
    return resultOf(easel, problem.grid, { fields, levelSet, patches, report }, solver);
  } finally {
    solver.destroy();
  }
}

async function solveSystem(target: Target, problem: SaddleProblem, options: Options, easel: Easel): Promise<Result> {
  const saddle = await import('../../../src/saddle/index.ts');
  const solver = await saddle.createSolver(target, problem);
  try {
    const report = await solver.solve(options);
    const { u, v, w, p } = await solver.read();
    const speed = () => u.map((_, cell) => Math.hypot(u[cell], v[cell], w?.[cell] ?? 0));
    const named = { ...(problem.equation === 'stokes' && { speed: speed() }), p, u, v, ...(w && { w }) };
    const fields = Object.entries(named).map(([name, values]) => fieldOf(name, values));
    return resultOf(easel, problem.grid, { fields, levelSet: undefined, patches: [], report });
  } finally {
    solver.destroy();
  }
}

export function solveAny(target: Target, problem: AnyProblem, options: Options, easel: Easel): Promise<Result> {
  return namesEquation(problem)
    ? solveSystem(target, problem, options, easel)
    : solveScalar(target, problem, options, easel);
}
