/** Runs hypre on the benchmark media, as the peer to compare with. bench/hypre/driver.c says what is timed. */
import { execFile } from 'node:child_process';
import { existsSync, rmSync } from 'node:fs';
import { mkdtemp, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { invalidInput } from '../src/errors.ts';
import { bytesOf } from '../src/io/bytes.ts';
import type { Problem } from '../src/problem/types.ts';
import { type MediumName, mediumNames } from '../src/study/media.ts';
import { type HypreSolver, hypreSolvers, SETTINGS } from './hypre/settings.ts';
import { rightHandSide, trueResidual } from './reference.ts';
import { discretise, forEachLink, type Stencil } from './reference/stencil.ts';

export { type HypreSolver, hypreSolvers };

export interface HypreResult {
  solver: HypreSolver;
  setupMs: number;
  solveMs: number;
  iterations: number;
  /** Recomputed from hypre's answer: some of its settings report convergence falsely. */
  trueResidual: number;
}

const RANKS = 2;

/** Ranks talk through shared memory, the launcher stays on loopback, and each rank has one thread. */
const MPI_ENVIRONMENT = {
  OMPI_MCA_pml: 'ob1',
  OMPI_MCA_btl: 'self,vader',
  OMPI_MCA_oob_tcp_if_include: 'lo',
  OMPI_MCA_rmaps_base_oversubscribe: '1',
  OMP_NUM_THREADS: '1',
  OPENBLAS_NUM_THREADS: '1',
};

const HEADERS = '/usr/include/hypre';
const run = promisify(execFile);

/**
 * Compiles the driver into a folder that lasts until the process exits. Gives undefined without Open MPI or hypre
 * (Debian's openmpi-bin and libhypre-dev), and rejects if they are there and the build fails.
 */
export async function buildHypre(): Promise<string | undefined> {
  const found = await Promise.allSettled(['mpicc', 'mpirun'].map((tool) => run(tool, ['--version'])));
  if (!existsSync(HEADERS) || found.some(({ status }) => status === 'rejected')) return undefined;
  const folder = await mkdtemp(join(tmpdir(), 'vcycle-hypre-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  const executable = join(folder, 'driver');
  await run('mpicc', ['-O2', `-I${HEADERS}`, ...(await driverSources()), '-o', executable, '-lHYPRE', '-lm']);
  return executable;
}

/** Solves a 3D problem without periodic sides to 1e-8 on two ranks, with the settings for the medium `name`. */
export async function runHypre(
  executable: string,
  name: MediumName,
  problem: Problem,
  solver: HypreSolver = 'PFMG',
): Promise<HypreResult> {
  if (!mediumNames.includes(name)) throw invalidInput('medium', `"${name}" is unknown. Use ${mediumNames.join(', ')}.`);
  if (!hypreSolvers.includes(solver))
    throw invalidInput('solver', `"${solver}" is unknown. Use ${hypreSolvers.join(' or ')}.`);
  const stencil = discretise(problem);
  if (stencil.cells[2] < RANKS) throw invalidInput('grid.cells', `give hypre a 3D grid, with nz ≥ ${RANKS}.`);
  if (stencil.periodic.includes(true)) throw invalidInput('boundary', 'give hypre walls, not periodic sides.');

  const folder = await mkdtemp(join(tmpdir(), 'vcycle-hypre-'));
  try {
    const [systemFile, solutionFile] = [join(folder, 'system'), join(folder, 'solution')];
    await writeFile(systemFile, symmetricSystem(stencil).map(bytesOf));
    await writeFile(solutionFile, '');
    const settings = Object.entries(SETTINGS[solver][name]).map(([key, value]) => `${key}=${value}`);
    const job = [systemFile, solutionFile, ...stencil.cells.map(String), solver, ...settings];
    const launch = [...(process.getuid?.() === 0 ? ['--allow-run-as-root'] : []), '-np', String(RANKS)];
    const { stdout } = await run('mpirun', [...launch, executable, ...job], {
      env: { ...process.env, ...MPI_ENVIRONMENT },
    });
    const timing: Omit<HypreResult, 'solver' | 'trueResidual'> = JSON.parse(stdout);
    const solution = new Float64Array(stencil.cellCount);
    bytesOf(solution).set(await readFile(solutionFile));
    return { solver, ...timing, trueResidual: trueResidual(problem, solution) };
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** The build copies no C files, so from dist/bench/ the sources are two folders up. */
async function driverSources(): Promise<string[]> {
  const [beside, fromBuild] = ['./hypre/', '../../bench/hypre/'].map((path) =>
    fileURLToPath(new URL(path, import.meta.url)),
  );
  const folder = existsSync(join(beside, 'driver.c')) ? beside : fromBuild;
  return (await readdir(folder)).filter((file) => file.endsWith('.c')).map((file) => join(folder, file));
}

/**
 * The diagonal, the entries towards −x, −y and −z, the right-hand side, and which cells are open. Solids get identity
 * rows, which PFMG needs and BoomerAMG never sees. The others are multiplied by one h² to be of like size, which
 * leaves the relative residual as it is.
 */
function symmetricSystem(stencil: Stencil): Float64Array[] {
  const { cellCount, open, sigma, spacing, walls } = stencil;
  const scale = Math.min(...spacing) ** 2;
  const diagonal = new Float64Array(cellCount).map((_, cell) => (open[cell] ? scale * sigma(cell) : 1));
  const lowerEntries = spacing.map(() => new Float64Array(cellCount));
  forEachLink(stencil, (lower, upper, axis, faceBeta) => {
    const weight = (scale * faceBeta) / (spacing[axis] * spacing[axis]);
    diagonal[lower] += weight;
    diagonal[upper] += weight;
    lowerEntries[axis][upper] = -weight;
  });
  for (const { cell, axis, conductance } of walls) diagonal[cell] += (scale * conductance) / spacing[axis];
  return [diagonal, ...lowerEntries, rightHandSide(stencil).map((f) => scale * f), Float64Array.from(open)];
}
