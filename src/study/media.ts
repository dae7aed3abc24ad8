/** The six benchmark media on n³ cells. Each has a source uniform in [−1, 1] on its open cells. */
import { invalidInput } from '../errors.ts';
import type { Problem, SideName } from '../problem/types.ts';
import { normal, type Random, seededRandom, uniform } from './random.ts';
import { blur, keepLargestOpenRegion, paintSphere } from './voxels.ts';

export const mediumNames = ['uniform', 'flat', 'lognormal', 'bubbles', 'baffles', 'porous'] as const;
export type MediumName = (typeof mediumNames)[number];

type Material = Partial<Problem> & { solid?: Uint8Array };

const materials: Record<MediumName, (n: number, random: Random) => Material> = {
  uniform: () => ({}),
  flat: (n) => ({ grid: { cells: [n, n, n], min: [0, 0, 0], max: [1, 1, 1 / 16] } }),
  lognormal: (n, random) => ({ beta: lognormal(n, random) }),
  bubbles: (n, random) => ({ beta: bubbles(n, random), boundary: dirichletOnlyOn('zMax') }),
  baffles: (n) => ({ solid: baffles(n), boundary: dirichletOnlyOn('xMax') }),
  porous: (n, random) => ({ solid: porous(n, random), boundary: dirichletOnlyOn('xMin', 'xMax') }),
};

/** A seed places the same spheres at every n. */
export function medium(name: MediumName, n: number, seed: number): Problem {
  if (!mediumNames.includes(name)) throw invalidInput('medium', `"${name}" is unknown. Use ${mediumNames.join(', ')}.`);
  if (!Number.isInteger(n) || n < 8) throw invalidInput('n', `got ${n}. Use a whole number of cells, 8 or more.`);
  const random = seededRandom(seed);
  const material = materials[name](n, random);
  const { solid } = material;
  const source = new Float64Array(n ** 3);
  for (let cell = 0; cell < source.length; cell++) if (!solid?.[cell]) source[cell] = uniform(random, -1, 1);
  return { grid: { cells: [n, n, n] }, ...material, source };
}

function dirichletOnlyOn(...sides: SideName[]): Problem['boundary'] {
  return { default: { neumann: 0 }, ...Object.fromEntries(sides.map((side) => [side, { dirichlet: 0 }])) };
}

/** β = exp(2g), where g is white noise blurred over n/32 cells, with zero mean and unit variance. */
function lognormal(n: number, random: Random): Float32Array {
  const field = new Float32Array(n ** 3);
  for (let cell = 0; cell < field.length; cell++) field[cell] = normal(random);
  blur(field, n, n / 32);
  let sum = 0;
  let squares = 0;
  for (let cell = 0; cell < field.length; cell++) {
    sum += field[cell];
    squares += field[cell] * field[cell];
  }
  const mean = sum / field.length;
  const deviation = Math.sqrt(squares / field.length - mean ** 2);
  for (let cell = 0; cell < field.length; cell++) field[cell] = Math.exp((2 * (field[cell] - mean)) / deviation);
  return field;
}

/** β = 1000 in 30 spheres, and 1 around them. */
function bubbles(n: number, random: Random): Float32Array {
  const beta = new Float32Array(n ** 3).fill(1);
  for (let sphere = 0; sphere < 30; sphere++) {
    paintSphere(beta, n, [random(), random(), random()], uniform(random, 0.04, 0.12), 1000);
  }
  return beta;
}

/**
 * Seven walls one cell thick, with gaps at alternate ends. The offsets keep them off the coarse grids' lines.
 * Below n = 32 some walls touch, and seal the chambers behind them.
 */
function baffles(n: number): Uint8Array {
  const solid = new Uint8Array(n ** 3);
  const gap = Math.floor(n / 8);
  for (let wall = 1; wall <= 7; wall++) {
    const i = Math.min(Math.floor((wall * n) / 8) + (wall % 3), n - 1);
    const [first, end] = wall % 2 ? [0, n - gap] : [gap, n];
    for (let k = 0; k < n; k++) for (let j = first; j < end; j++) solid[i + n * (j + n * k)] = 1;
  }
  return solid;
}

/** 450 overlapping solid spheres, with the sealed pores filled in. */
function porous(n: number, random: Random): Uint8Array {
  const solid = new Uint8Array(n ** 3);
  for (let sphere = 0; sphere < 450; sphere++) {
    paintSphere(solid, n, [random(), random(), random()], uniform(random, 0.05, 0.1), 1);
  }
  keepLargestOpenRegion(solid, n);
  return solid;
}
