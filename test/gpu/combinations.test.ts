/** Tries every pair in the table of docs/combinations.md: it gives the exact solution, or it is refused by name. */
import { expect, test } from 'vitest';
import type { Problem } from '../../src/index.ts';
import { useGpu } from '../support/gpu.ts';
import { readText } from '../support/guide.ts';

const gpu = useGpu();

const EXACT = '1 + x';
const DISC = 'hypot(x - 0.5, y - 0.47) - 0.23';
const drop = { interface: { levelSet: DISC, inside: { beta: 4 }, fluxJump: '-3*nx' } };
const boxes = { refine: [{ min: [0.125, 0.125], max: [0.5, 0.5] }] };

interface Feature {
  /** An error that refuses the feature has one of these as its field. */
  fields: string[];
  adds?: Partial<Problem>;
  /** Added too, unless the other feature has a body or an interface. */
  surface?: typeof drop;
  call?: 'buffer' | 'update' | 'encode';
}

const solver = (settings: Problem['solver'], more = {}): Feature => ({
  fields: Object.keys(settings!).map((key) => `solver.${key}`),
  adds: { solver: { maxIterations: 2000, ...settings }, ...more },
});

/** None changes the exact solution. */
const features: Record<string, Feature> = {
  solid: { fields: ['solid'], adds: { solid: 'y > 0.875' } },
  periodic: { fields: ['boundary.y'], adds: { boundary: { x: { dirichlet: EXACT }, y: 'periodic' } } },
  body: { fields: ['body'], adds: { body: { levelSet: DISC, dirichlet: EXACT } } },
  interface: { fields: ['interface'], adds: drop },
  velocity: { fields: ['velocity'], adds: { velocity: [0.5, 0], source: 0.5 } },
  boxes: { fields: ['refine'], adds: boxes },
  levels: { fields: ['refine'], adds: { refine: [{ interface: true, levels: 1 }] }, surface: drop },
  time: { fields: ['time'], adds: { time: { end: 1, steps: 1, initial: EXACT } } },
  nnis: { ...solver({ method: 'nnis' }), surface: drop },
  ccg: { ...solver({ method: 'ccg' }), surface: drop },
  iim: { ...solver({ method: 'iim' }), surface: drop },
  beps: { ...solver({ method: 'beps' }, boxes), fields: ['solver.method', 'refine'] },
  cg: solver({ krylov: 'cg' }),
  bicgstab: solver({ krylov: 'bicgstab' }),
  fgmres: solver({ krylov: 'fgmres' }),
  full: solver({ cycle: 'full' }),
  buffer: { fields: ['sigma'], call: 'buffer' },
  update: { fields: ['sigma'], call: 'update' },
  encode: { fields: ['encode'], call: 'encode' },
};

function problemWith(pair: Feature[]): Problem {
  const [one = {}, other = {}] = pair.map(({ adds }) => adds);
  const refine = [...new Set([...(one.refine ?? []), ...(other.refine ?? [])])];
  return {
    grid: { cells: [16, 16] },
    boundary: { x: { dirichlet: EXACT }, y: { neumann: 0 } },
    exact: EXACT,
    ...(!one.body && !other.body && pair.find(({ surface }) => surface)?.surface),
    ...one,
    ...other,
    refine,
    solver: { ...one.solver, ...other.solver },
  };
}

function attempt(pair: Feature[]): Promise<{ error?: number; code?: string; field?: string }> {
  return gpu.run(
    async (lib, device, problem, calls) => {
      const zeros = () => lib.flow.createFloats(device, 'zeros', 256);
      const sigma = calls.includes('buffer') ? zeros() : 0;
      let solver;
      try {
        solver = await lib.createSolver(device, { ...problem, sigma });
        if (calls.includes('update')) await solver.update({ sigma });
        if (!calls.includes('encode')) {
          const { converged, error } = await solver.solve();
          return { error: converged ? error!.max : NaN };
        }
        const encoder = device.createCommandEncoder();
        solver.encode(encoder, { source: zeros(), solution: zeros(), cycles: 8 });
        device.queue.submit([encoder.finish()]);
        const belowSolid = (await solver.read()).subarray(0, 14 * 16);
        return { error: Math.max(...belowSolid.map((u, cell) => Math.abs(u - 1 - ((cell % 16) + 0.5) / 16))) };
      } catch (error) {
        if (!(error instanceof lib.VcycleError)) throw error;
        return { code: error.code, field: error.field };
      } finally {
        solver?.destroy();
      }
    },
    problemWith(pair),
    pair.map(({ call }) => call ?? ''),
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
      const pair = [features[name], features[header[column + 1]]];
      const [one, other] = pair.map(({ adds }) => adds?.solver);
      if ((one?.method && other?.method) || (one?.krylov && other?.krylov)) {
        found.push('–');
        continue;
      }
      const { error, code, field } = await attempt(pair);
      const isNamed =
        /^(unsupported|invalid-input)$/.test(code ?? '') && pair.some(({ fields }) => fields.includes(field!));
      found.push(error! < 1e-3 ? '✓' : isNamed ? '✗' : `${header[column + 1]} (${mark}): ${error} ${code} ${field}`);
    }
    expect(found).toEqual(marks.filter(Boolean));
  },
);
