/** Small scalar problems that put every feature on every kind of grid and side. */
import type { Problem } from '../../src/index.ts';
import type { Exercise } from '../support/exercise.ts';

type Feature = (dimension: number, grid: Problem['grid']) => Partial<Problem>;

const ball = (dimension: number): string => `hypot(${['x - 0.52', 'y - 0.47', 'z - 0.5'].slice(0, dimension)}) - 0.27`;
const drop = (dimension: number) => ({ levelSet: ball(dimension), inside: { beta: 100 }, jump: 'x', fluxJump: 1 });
/** The lower half of the grid, in whole cells. */
const corner = ({ cells, max }: Problem['grid']) => ({
  min: cells.map(() => 0),
  max: cells.map((count, axis) => ((max?.[axis] ?? 1) * Math.ceil(count / 2)) / count),
});
const time = { end: 0.1, steps: 2, initial: 'x' };
const grains = 'sin(23*x + 1)*sin(19*y + 2)*cos(17*z) > 0.2';

const onAnyGrid: Record<string, Feature> = {
  uniform: () => ({}),
  'a full cycle': () => ({ solver: { cycle: 'full' } }),
  'a full cycle with a varying β': () => ({ beta: '1 + 9*x*y', solver: { cycle: 'full' } }),
  'a varying σ': () => ({ sigma: '9*x', solver: { krylov: 'bicgstab' } }),
  'a weak sink': () => ({ sigma: 1e-9, solid: grains }),
  'split blocks': () => ({ beta: `${grains} ? 1e6 : 1`, solver: { krylov: 'fgmres' } }),
  solids: () => ({ solid: grains }),
  time: () => ({ time, beta: '1 + x' }),
  convection: (dimension) => ({ velocity: ['9*(0.5 - x)', 5, -3].slice(0, dimension), sigma: 1 }),
  'a refined box': (_, grid) => ({ refine: [corner(grid)] }),
};

const withSurface: Record<string, Feature> = {
  'a body': (dimension) => ({ body: { levelSet: ball(dimension), dirichlet: 1 } }),
  'a body among solids': (dimension) => ({ body: { levelSet: ball(dimension), neumann: 0 }, solid: 'x < 0.1' }),
  'an interface in time': (dimension) => ({ interface: drop(dimension), time }),
  'a refined interface': (dimension) => ({ interface: drop(dimension), refine: [{ interface: true, levels: 1 }] }),
  ...Object.fromEntries(
    (['coupled', 'nnis', 'ccg', 'iim'] as const).map((method): [string, Feature] => [
      `an interface by ${method}`,
      (dimension) => ({ interface: drop(dimension), solver: { method } }),
    ]),
  ),
};

/** Each has more than one level. */
const ROUND: Problem['grid'][] = [{ cells: [24, 16] }, { cells: [23, 19] }, { cells: [9, 11, 9] }];
const AWKWARD: Problem['grid'][] = [
  { cells: [601] },
  { cells: [1, 301] },
  { cells: [131, 3] },
  { cells: [33, 18], max: [1, 0.01] },
  { cells: [8, 8, 8] },
  { cells: [17, 1, 19] },
  { cells: [2, 13, 14] },
  { cells: [10, 7, 9], max: [1, 1, 0.02] },
];

const boundaries: Record<string, Problem['boundary']> = {
  walls: { default: { dirichlet: 'x' }, xMax: { robin: { a: 1, b: 2, value: 1 } } },
  insulated: { default: { neumann: 0 } },
  periodic: { default: 'periodic' },
  'periodic but for x': { default: 'periodic', x: { dirichlet: 1 } },
};

function combine(features: Record<string, Feature>, grids: Problem['grid'][]): [name: string, given: Exercise][] {
  return Object.entries(features).flatMap(([name, feature]) =>
    grids.flatMap((grid) =>
      Object.entries(boundaries).map(([sides, boundary]): [string, Exercise] => [
        `${name}, ${JSON.stringify(grid)}, ${sides}`,
        {
          problem: { grid, boundary, source: 'sin(2*pi*x) + cos(2*pi*y)', ...feature(grid.cells.length, grid) },
          records: name === 'a varying σ',
        },
      ]),
    ),
  );
}

export const scalarVariants = [...combine(onAnyGrid, [...ROUND, ...AWKWARD]), ...combine(withSurface, ROUND)];
