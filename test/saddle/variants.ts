/** Small problems that put every smoother on every kind of grid and side. */
import type { SaddleProblem } from '../../src/saddle/index.ts';
import { cavity, manufacturedConsolidation, stretched } from './problems.ts';

/** Each has more than one level. Their axes are even, odd, and of one, two and three cells. */
const PLANES = [
  [16, 12],
  [15, 13],
  [1, 131],
  [67, 2],
  [3, 50],
];
const BOXES = [
  [6, 6, 4],
  [7, 5, 5],
  [1, 11, 10],
  [9, 2, 7],
  [12, 11, 1],
];

type Family = (cells: number[]) => SaddleProblem;

const pushed = (cells: number[]) => ({ ...cavity(cells), force: cells.map(() => 'sin(2*pi*x) + sin(2*pi*y)') });
const grains = 'sin(9*x + 1)*sin(11*y)*cos(7*z) > 0.5';

const closed: Record<string, Family> = {
  'a cavity': cavity,
  'a periodic flow': (cells) => ({ ...pushed(cells), boundary: { default: 'periodic' } }),
  'a slit': (cells) => ({ ...pushed(cells), boundary: { x: 'periodic', yMax: { slip: true } } }),
  'flat cells': (cells) =>
    cells.length === 2 ? stretched(cavity(cells)) : { ...cavity(cells), grid: { cells, max: [1, 1, 0.02] } },
  consolidation: (cells) => manufacturedConsolidation(cells),
  'a periodic layer': (cells) => ({
    ...manufacturedConsolidation(cells),
    boundary: { default: 'periodic', y: { pressure: 0 } },
    time: { end: 1e-4, steps: 2 },
  }),
};

const open: Record<string, Family> = {
  'a duct': (cells) => ({ ...cavity(cells), boundary: { xMin: { pressure: 1 }, xMax: { pressure: 0 } } }),
  'a loaded solid': (cells) => manufacturedConsolidation(cells, { loaded: true }),
  'a loaded layer': (cells) => ({
    ...manufacturedConsolidation(cells),
    boundary: { default: 'periodic', yMin: { flux: 0 }, yMax: { traction: cells.map(() => -1) } },
  }),
};

const withSolids: Record<string, Family> = {
  'a periodic rock': (cells) => ({ ...pushed(cells), solid: grains, boundary: { default: 'periodic' } }),
  'a core': (cells) => ({ ...cavity(cells), solid: grains, boundary: { x: { pressure: 'x' } } }),
};

function combine(
  families: Record<string, Family>,
  grids: number[][],
  settings: Pick<SaddleProblem, 'layout' | 'solver'>[],
): [name: string, problem: SaddleProblem][] {
  return Object.entries(families).flatMap(([name, family]) =>
    grids.flatMap((cells) =>
      settings.map((setting): [string, SaddleProblem] => [
        `${name}, ${cells.join(' × ')}, ${JSON.stringify(setting)}`,
        { ...family(cells), ...setting },
      ]),
    ),
  );
}

const byPoints = (['distributive', 'box'] as const).map((relaxation) => ({ solver: { relaxation } }));
const byLines = (['distributive-line', 'box-line'] as const).map((relaxation) => ({ solver: { relaxation } }));
const collocated = ([{ relaxation: 'box' }, { relaxation: 'box-line' }, { method: 'transformed' }] as const).map(
  (solver) => ({ layout: 'collocated' as const, solver }),
);

export const saddleVariants = [
  ...combine({ ...closed, ...open, ...withSolids }, [...PLANES, ...BOXES], byPoints),
  ...combine({ ...closed, ...open }, PLANES, byLines),
  ...combine(closed, PLANES, collocated),
];
