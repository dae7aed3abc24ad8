/** The keys and choices of the problem format. problem.schema.json is tested against these lists. */
import { axisNames, sideNames } from './grid.ts';

export const FORMAT_VERSION = 1;

export const cellFieldKeys = ['beta', 'sigma', 'source', 'solid'] as const;

export const placementKeys = ['scale', 'rotate', 'fit', 'translate'] as const;

export const keysOf = {
  problem: [
    '$schema',
    'version',
    'grid',
    ...cellFieldKeys,
    'velocity',
    'boundary',
    'body',
    'interface',
    'refine',
    'time',
    'exact',
    'solver',
  ],
  grid: ['cells', 'min', 'max'],
  boundary: ['default', ...axisNames, ...sideNames],
  condition: ['dirichlet', 'neumann', 'robin'],
  robin: ['a', 'b', 'value'],
  body: ['levelSet', 'dirichlet', 'neumann', 'robin'],
  interface: ['levelSet', 'inside', 'outside', 'jump', 'fluxJump'],
  material: ['beta', 'sigma', 'source', 'exact', 'initial'],
  refineBox: ['min', 'max', 'ratio'],
  refineSurface: ['interface', 'levels'],
  time: ['end', 'steps', 'initial'],
  mesh: ['triangles', ...placementKeys],
  fit: ['min', 'max'],
  solver: ['tolerance', 'maxIterations', 'method', 'krylov', 'cycle', 'coarseMatrix'],
  file: ['file'],
  shapeFile: ['file', ...placementKeys],
} as const;

export const choicesOf = {
  method: ['auto', 'coupled', 'nnis', 'ccg', 'iim', 'beps'],
  krylov: ['auto', 'cg', 'bicgstab', 'fgmres', 'none'],
  cycle: ['auto', 'V', 'W', 'full'],
  coarseMatrix: ['auto', 'symmetric', 'diffusion'],
} as const;

/** How many cells of a refined box lie along one of the level above. */
export const ratios: readonly number[] = [2, 3, 4, 5, 6, 7, 8];

/** Names that the scalar solver refuses, and what each asks for. */
export const reserved = {
  equations: new Map([
    ['stokes', 'Stokes flow'],
    ['poroelasticity', 'poroelasticity'],
  ]),
} as const;
