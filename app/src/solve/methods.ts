/** Solves a problem of any equation, and reads what the page shows of it. */
import { createSolver, type Problem, type SolveOptions, type Solver } from '../../../src/index.ts';
import { checkGrid } from '../../../src/problem/check-grid.ts';
import { namesEquation } from '../../../src/problem/saddle/check.ts';
import type { SaddleProblem } from '../../../src/saddle/index.ts';
import type { Scene } from '../render/renderer.ts';
import { fieldOf } from './field.ts';
import type { AnyProblem, Result } from './result.ts';
import { createScene } from './scene.ts';

type Options = Pick<SolveOptions, 'signal' | 'onProgress'>;
type Findings = Pick<Result, 'fields' | 'levelSet' | 'patches' | 'report'>;

/** The scene is that of the first field. */
export interface Outcome {
  result: Result;
  scene: Scene;
}

function outcomeOf(device: GPUDevice, box: Problem['grid'], findings: Findings, solver?: Solver): Outcome {
  const [first] = findings.fields;
  const hasSurface = findings.levelSet !== undefined || first.values.some(Number.isNaN);
  const result = { ...findings, box, grid: checkGrid(box), hasSurface };
  return { result, scene: createScene(device, result, first, solver) };
}

async function solveScalar(device: GPUDevice, problem: Problem, options: Options): Promise<Outcome> {
  const solver = await createSolver(device, problem);
  try {
    const report = await solver.solve(options);
    const fields = [fieldOf('u', await solver.read())];
    const levels = problem.refine ? await solver.readPatches() : [];
    const patches = levels.filter(({ level }) => level > 0).map(({ grid, ...content }) => ({ ...grid, ...content }));
    const levelSet = (problem.body ?? problem.interface)?.levelSet;
    return outcomeOf(device, problem.grid, { fields, levelSet, patches, report }, solver);
  } finally {
    solver.destroy();
  }
}

async function solveSystem(device: GPUDevice, problem: SaddleProblem, options: Options): Promise<Outcome> {
  const saddle = await import('../../../src/saddle/index.ts');
  const solver = await saddle.createSolver(device, problem);
  try {
    const report = await solver.solve(options);
    const { u, v, w, p } = await solver.read();
    const speed = () => u.map((_, cell) => Math.hypot(u[cell], v[cell], w?.[cell] ?? 0));
    const named = { ...(problem.equation === 'stokes' && { speed: speed() }), p, u, v, ...(w && { w }) };
    const fields = Object.entries(named).map(([name, values]) => fieldOf(name, values));
    return outcomeOf(device, problem.grid, { fields, levelSet: undefined, patches: [], report });
  } finally {
    solver.destroy();
  }
}

export function solveAny(device: GPUDevice, problem: AnyProblem, options: Options): Promise<Outcome> {
  return namesEquation(problem) ? solveSystem(device, problem, options) : solveScalar(device, problem, options);
}
