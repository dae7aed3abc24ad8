/** A problem of each kind whose memory differs, on about n³ cells. */
import type { Problem } from '../../src/index.ts';
import type { SaddleProblem } from '../../src/saddle/index.ts';
import { medium } from '../../src/study/media.ts';

export function problemsOfEachKind(n: number): Record<string, Problem | SaddleProblem> {
  const side = 32 * Math.round(n ** 1.5 / 32);
  const [grid, plane] = [{ cells: [n, n, n] }, { cells: [side, side] }];
  const [small, smallPlane] = [{ cells: [n / 2, n / 2, n / 2] }, { cells: [side / 2, side / 2] }];
  const [sphere, circle] = ['hypot(x - 0.5, y - 0.5, z - 0.5) - 0.25', 'hypot(x - 0.5, y - 0.5) - 0.25'];
  const source = 'sin(9*x*y) + x';
  const time = { end: 0.1, steps: 2 };
  const drop = { levelSet: sphere, inside: { beta: 100 } };
  const box = { min: [0.25, 0.25, 0.25], max: [0.75, 0.75, 0.75] };
  const cavity = { equation: 'stokes', grid: smallPlane, boundary: { yMax: { velocity: [1, 0] } } } as const;
  const flow = { equation: 'stokes', grid: small, force: [1, 0, 0], boundary: { x: 'periodic' } } as const;
  const soil = { equation: 'poroelasticity', time: { ...time, steps: 1 } } as const;
  return {
    uniform: medium('uniform', n, 1),
    flat: medium('flat', n, 1),
    lognormal: medium('lognormal', n, 1),
    porous: medium('porous', n, 1),
    'a plane': { grid: plane, source },
    'a plane with a varying β': { grid: plane, source, beta: '1 + 9*x*y' },
    'short rows': { grid: { cells: [2, side / 2, side / 2], max: [4 / side, 1, 1] }, source },
    'a varying σ': { grid, source, sigma: '9*x' },
    bicgstab: { grid, source, solver: { krylov: 'bicgstab' } },
    fgmres: { ...medium('porous', n, 1), solver: { krylov: 'fgmres' } },
    'a run in time': { grid, source, time },
    'a body': { grid, source, body: { levelSet: sphere, dirichlet: 1 } },
    'an interface': { grid, source, interface: drop },
    'an interface in a plane': { grid: plane, source, interface: { ...drop, levelSet: circle } },
    'an interface in time': { grid, source, interface: drop, time },
    nnis: { grid, source, interface: drop, solver: { method: 'nnis' } },
    iim: { grid: plane, source, interface: { ...drop, levelSet: circle }, solver: { method: 'iim' } },
    'a velocity': { grid, source, velocity: [10, 'x', 0] },
    'a refined box': { grid: small, source, refine: [box] },
    'a box refined four times': { grid: small, source, refine: [{ ...box, ratio: 4 }] },
    'a refined surface': {
      grid: { cells: [32, 32, 32] },
      source,
      interface: drop,
      refine: [{ interface: true, levels: 1 }],
    },
    'a refined curve': {
      grid: smallPlane,
      source,
      interface: { ...drop, levelSet: circle },
      refine: [{ interface: true, levels: 3 }],
    },
    'a cavity': cavity,
    'a collocated cavity': { ...cavity, layout: 'collocated' },
    'a duct': flow,
    'a porous flow': { ...flow, solid: medium('porous', n / 2, 1).solid },
    'a footing': {
      ...soil,
      grid: { cells: [side / 4, side / 4] },
      boundary: { yMax: { traction: [0, '-x'], pressure: 0 } },
    },
    'a footing in 3D': { ...soil, grid: small, boundary: { zMax: { traction: [0, 0, '-x'], pressure: 0 } } },
  } as Record<string, Problem | SaddleProblem>;
}
