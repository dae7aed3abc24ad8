/** The keys and choices of the problem format. problem.schema.json is tested against these lists. */
import { axisNames, sideNames } from './grid.ts';

export const FORMAT_VERSION = 1;

export const cellFieldKeys = ['beta', 'sigma', 'source', 'solid'] as const;

export const keysOf = {
  problem: ['$schema', 'version', 'grid', ...cellFieldKeys, 'boundary', 'exact', 'solver'],
  grid: ['cells', 'min', 'max'],
  boundary: ['default', ...axisNames, ...sideNames],
  condition: ['dirichlet', 'neumann', 'robin'],
  robin: ['a', 'b', 'value'],
  solver: ['tolerance', 'maxIterations', 'method', 'krylov', 'cycle'],
  file: ['file'],
} as const;

export const choicesOf = {
  method: ['auto'],
  krylov: ['auto', 'cg', 'bicgstab', 'fgmres', 'none'],
  cycle: ['auto', 'V', 'W', 'full'],
} as const;

/** Names that the format reserves, and what each asks for. To implement one, move it into the lists above. */
export const reserved = {
  keys: new Map([
    ['velocity', 'advection'],
    ['body', 'embedded bodies'],
    ['interface', 'interfaces between two materials'],
    ['refine', 'local refinement'],
    ['time', 'time stepping'],
  ]),
  equations: new Map([
    ['stokes', 'Stokes flow'],
    ['poroelasticity', 'poroelasticity'],
  ]),
  methods: new Map([
    ['coupled', 'an interface method'],
    ['nnis', 'an interface method'],
    ['ccg', 'an interface method'],
    ['iim', 'an interface method'],
    ['beps', 'a refinement method'],
  ]),
} as const;
