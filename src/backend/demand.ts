/**
 * What a problem will ask of a back end, known before any field is sampled. The sizes are measured peaks on large grids.
 * Where the peak depends on the data, they are near its low end, so that little is refused that would have fitted.
 */
import { product, slotsOf } from '../multigrid/shape.ts';
import type { CheckedProblem } from '../problem/checked.ts';
import type { CheckedSaddle } from '../problem/saddle/checked.ts';

export type CheckedAny = CheckedProblem | CheckedSaddle;

export interface Demand {
  readonly cells: readonly number[];
  /** The expected peak of the solver's buffers. */
  readonly bytes: number;
  /** A measure of the run's length: its bytes, once for each step in time. */
  readonly work: number;
}

/** For each cell, with rows padded. */
const SCALAR_BYTES = {
  box: 35,
  varyingMedium: 8,
  time: 24,
  surface: 125,
  nnis: 280,
  iim: 85,
  velocity: 12,
  underRefined: 90,
  refined: 250,
};

/** What a Krylov method adds to the plain box. */
const KRYLOV_BYTES = { auto: 0, cg: 0, none: 0, bicgstab: 8, fgmres: 28 };

/** For each unknown. GMRES, which is the default, keeps `gmres` of them. */
const SADDLE_BYTES = { stokes: 60, solid: 8, poroelasticity: 88, collocated: 120, gmres: 24 };

/** A GPU waits for its dispatches and readbacks on a smaller grid, so there more steps do not make it pay. */
const LEAST_BYTES_FOR_STEPS = 2 ** 23;

export function uniformCubeBytes(side: number): number {
  return SCALAR_BYTES.box * slotsOf([side, side, side]);
}

/** The patches round a surface are left out, as only the level set's samples tell their size. */
function refinedCells({ grid, refine }: CheckedProblem): number {
  const added = (refine?.levels ?? []).flatMap(({ ratio, boxes }) =>
    boxes.map(({ low, high }) => ratio ** grid.dimension * product(high.map((end, axis) => end - low[axis]))),
  );
  return added.reduce((sum, count) => sum + count, 0);
}

function bytesOfCell({
  beta,
  sigma,
  solid,
  body,
  interface: surface,
  velocity,
  refine,
  solver,
}: CheckedProblem): number {
  if (solver.method === 'iim') return SCALAR_BYTES.iim;
  if (solver.method === 'nnis') return SCALAR_BYTES.nnis;
  if (body || surface) return refine?.surfaceLevels ? SCALAR_BYTES.refined : SCALAR_BYTES.surface;
  if (refine) return SCALAR_BYTES.underRefined;
  const krylov = velocity && solver.krylov === 'auto' ? 'fgmres' : solver.krylov;
  const varies = [beta, sigma, solid].some(({ kind }) => kind !== 'constant');
  return SCALAR_BYTES.box + (varies ? SCALAR_BYTES.varyingMedium : 0) + KRYLOV_BYTES[krylov];
}

function scalarBytes(problem: CheckedProblem): number {
  const inTime = problem.time ? SCALAR_BYTES.time : 0;
  const ofCell = bytesOfCell(problem) + (problem.velocity ? SCALAR_BYTES.velocity : 0) + inTime;
  return ofCell * slotsOf(problem.grid.cells) + (SCALAR_BYTES.refined + inTime) * refinedCells(problem);
}

function saddleBytes({ grid, periodic, collocated, solid, pores, solver }: CheckedSaddle): number {
  const sites = product(grid.cells.map((count, axis) => count + Number(axis < grid.dimension && !periodic[axis])));
  const usual = SADDLE_BYTES[collocated ? 'collocated' : pores ? 'poroelasticity' : 'stokes'];
  const keepsBasis = solver.krylov === 'auto' || solver.krylov === 'fgmres';
  const each = usual + (solid ? SADDLE_BYTES.solid : 0) - (keepsBasis ? 0 : SADDLE_BYTES.gmres);
  return each * (grid.dimension + (pores ? 2 : 1)) * sites;
}

export function demandOf(problem: CheckedAny): Demand {
  const [bytes, time] =
    'force' in problem ? [saddleBytes(problem), problem.pores?.time] : [scalarBytes(problem), problem.time];
  const steps = time && bytes >= LEAST_BYTES_FOR_STEPS ? time.steps : 1;
  return { cells: problem.grid.cells.slice(0, problem.grid.dimension), bytes, work: bytes * steps };
}
