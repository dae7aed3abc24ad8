/** Tries every pair in the table of docs/combinations.md: it is accurate to second order, or it is refused by name. */
import { expect, test } from 'vitest';
import type { Problem } from '../../src/index.ts';
import { checkHostField } from '../../src/problem/check-field.ts';
import { checkGrid } from '../../src/problem/check-grid.ts';
import { cellLattice } from '../../src/problem/grid.ts';
import { sample } from '../../src/problem/sample.ts';
import { useGpu } from '../support/gpu.ts';
import { readText } from '../support/guide.ts';

const gpu = useGpu();

const CELLS = 24;
const SIGMA = 2;
const SPEED = 2;
/** With a solid, the open part of the box ends at this y. */
const SHORE = 0.875;
const DISC = 'hypot(x - 0.5, y - 0.47) - 0.23';
const DROP_ON_DISC = 'hypot(x - 0.3, y - 0.55) - 0.2';
const boxes = [{ min: [0.125, 0.125], max: [0.5, 0.5] }];

/**
 * The leading error of a second-order scheme is h²·|∂²u/∂y²|/12 from the wave along y, and h²·|∂²u/∂x²|/8 from the
 * Dirichlet walls, at their largest. Cut cells and coarse–fine faces may add half as much. A fault of first order
 * would leave about h·|∇u|/2, ten times the whole.
 */
const ERROR_BOUND = (1.5 * ((0.4 * ((2 * Math.PI) / SHORE) ** 2) / 12 + 4 / 8)) / CELLS ** 2;

interface Feature {
  /** An error that refuses the feature has one of these as its field. */
  fields: string[];
  solver?: Problem['solver'];
  refine?: Problem['refine'];
  /** It brings an interface, unless the other feature is a body. */
  needsSurface?: boolean;
}

const solver = (settings: Problem['solver']): Feature => ({
  fields: Object.keys(settings!).map((key) => `solver.${key}`),
  solver: { maxIterations: 4000, ...settings },
});

const features: Record<string, Feature> = {
  solid: { fields: ['solid'] },
  periodic: { fields: ['boundary.y'] },
  body: { fields: ['body'] },
  interface: { fields: ['interface'] },
  velocity: { fields: ['velocity'] },
  boxes: { fields: ['refine'], refine: boxes },
  levels: { fields: ['refine'], refine: [{ interface: true, levels: 1 }], needsSurface: true },
  time: { fields: ['time'] },
  nnis: { ...solver({ method: 'nnis' }), needsSurface: true },
  ccg: { ...solver({ method: 'ccg' }), needsSurface: true },
  iim: { ...solver({ method: 'iim' }), needsSurface: true },
  beps: { ...solver({ method: 'beps' }), refine: boxes, fields: ['solver.method', 'refine'] },
  cg: solver({ krylov: 'cg' }),
  bicgstab: solver({ krylov: 'bicgstab' }),
  fgmres: solver({ krylov: 'fgmres' }),
  full: solver({ cycle: 'full' }),
  buffer: { fields: ['sigma'] },
  update: { fields: ['sigma'] },
  encode: { fields: ['encode'] },
};

/**
 * A manufactured solution, with β four times as large inside an interface. Along y, both u and β have no slope at the
 * walls or at the solid, and are periodic. u grows by half in the one step of a run in time, linearly, which is exact.
 */
function problemWith(names: string[]): Problem {
  const has = (name: string): boolean => names.includes(name);
  const [one, other] = names.map((name) => features[name]);
  const k = (2 * Math.PI) / (has('solid') ? SHORE : 1);
  const [cos, sin, growth] = [`cos(${k}*y)`, `sin(${k}*y)`, has('time') ? '(1 + t/2)/1.5' : '1'];
  const u = `(sin(2*x + 0.5) + 0.2*(1 + x)*${cos})`;
  const [uX, uY] = [`(2*cos(2*x + 0.5) + 0.2*${cos})`, `(-0.2*${k}*(1 + x)*${sin})`];
  const laplacian = `(-4*sin(2*x + 0.5) - 0.2*${k ** 2}*(1 + x)*${cos})`;
  const [beta, betaY] = [`exp(x)*(1 + 0.3*${cos})`, `(-0.3*${k}*exp(x)*${sin})`];
  const diffusion = `(${beta}*(${laplacian} + ${uX}) + ${betaY}*${uY})`;
  const sourceFor = (contrast: number): string =>
    `${growth}*(${SIGMA}*${u} + ${has('velocity') ? SPEED : 0}*${uX} - ${contrast}*${diffusion}) + ${has('time') ? u : 0}/3`;
  const exact = `${growth}*${u}`;
  const drop = {
    levelSet: has('body') ? DROP_ON_DISC : DISC,
    inside: { beta: `4*${beta}`, source: sourceFor(4) },
    fluxJump: `-3*${growth}*${beta}*(${uX}*nx + ${uY}*ny)`,
  };
  return {
    grid: { cells: [CELLS, CELLS] },
    beta,
    source: sourceFor(1),
    exact,
    boundary: { x: { dirichlet: exact }, y: has('periodic') ? 'periodic' : { neumann: 0 } },
    ...(has('solid') && { solid: `y > ${SHORE}` }),
    ...(has('body') && { body: { levelSet: DISC, dirichlet: exact } }),
    ...((has('interface') || (!has('body') && (one.needsSurface || other.needsSurface))) && { interface: drop }),
    ...(has('velocity') && { velocity: [SPEED, 0] }),
    ...(has('time') && { time: { end: 1, steps: 1, initial: exact } }),
    refine: [...new Set([...(one.refine ?? []), ...(other.refine ?? [])])],
    solver: { ...one.solver, ...other.solver },
  };
}

/** A recorded solve takes its source as a buffer, and reports no error. */
function samplesOf({ grid, source, exact }: Problem): Float64Array[] {
  const centres = cellLattice(checkGrid(grid));
  return [source, exact].map((field) => sample(checkHostField('', field, checkGrid(grid)), centres) as Float64Array);
}

function attempt(names: string[]): Promise<{ error?: number; code?: string; field?: string }> {
  const problem = problemWith(names);
  return gpu.run(
    async (lib, device, problem, names, [source, exact], value, openShare) => {
      const bufferOf = (values: ArrayLike<number>) => lib.bufferOf(device, values);
      const sigma = names.includes('buffer') ? bufferOf(source.map(() => value)) : value;
      let solver;
      try {
        // An update starts from a wrong σ, so that one without effect would show.
        solver = await lib.createSolver(device, { ...problem, sigma: names.includes('update') ? 50 : sigma });
        if (names.includes('update')) await solver.update({ sigma });
        if (!names.includes('encode')) {
          const { converged, error, warnings } = await solver.solve();
          return { error: converged && warnings.length === 0 ? error!.max : NaN };
        }
        const encoder = device.createCommandEncoder();
        solver.encode(encoder, { source: bufferOf(source), solution: bufferOf(source.map(() => 0)), cycles: 8 });
        device.queue.submit([encoder.finish()]);
        const open = (await solver.read()).subarray(0, openShare * exact.length);
        return { error: Math.max(...open.map((u, cell) => Math.abs(u - exact[cell]))) };
      } catch (error) {
        if (!(error instanceof lib.VcycleError)) throw error;
        return { code: error.code, field: error.field };
      } finally {
        solver?.destroy();
      }
    },
    problem,
    names,
    samplesOf(problem),
    SIGMA,
    problem.solid ? SHORE : 1,
  );
}

const [header, , ...rows] = readText('docs/combinations.md')
  .split('## Pairs')[1]
  .split('## ')[0]
  .split(/\r?\n/)
  .filter((line) => line.startsWith('|'))
  .map((line) =>
    line
      .split('|')
      .slice(1, -1)
      .map((cell) => cell.trim()),
  );

test('the table has a mark for every pair', () => {
  const names = Object.keys(features);
  expect(header.slice(1)).toEqual(names.slice(0, -1));
  expect(rows.map(([name, ...marks]) => [name, marks.filter(Boolean).length])).toEqual(
    names.map((name, before) => [name, before]).slice(1),
  );
});

test.for(rows.map(([name, ...marks]) => ({ name, marks })))(
  '$name combines as the table says',
  async ({ name, marks }) => {
    const found = [];
    for (const [column, mark] of marks.filter(Boolean).entries()) {
      const names = [name, header[column + 1]];
      const pair = names.map((key) => features[key]);
      const [one, other] = pair.map(({ solver }) => solver);
      if ((one?.method && other?.method) || (one?.krylov && other?.krylov)) {
        found.push('–');
        continue;
      }
      const { error, code, field } = await attempt(names);
      const isNamed =
        /^(unsupported|invalid-input)$/.test(code ?? '') && pair.some(({ fields }) => fields.includes(field!));
      found.push(
        error! < ERROR_BOUND ? '✓' : isNamed ? '✗' : `${header[column + 1]} (${mark}): ${error} ${code} ${field}`,
      );
    }
    expect(found).toEqual(marks.filter(Boolean));
  },
);
