/** Problems made from exact solutions, so that every source and jump is derived and none is copied. */
import type { Problem } from '../../src/index.ts';

/** Expressions. */
export interface Side {
  readonly u: string;
  readonly gradient: readonly string[];
  readonly laplacian: string;
  readonly beta: string | number;
  readonly betaGradient?: readonly string[];
  readonly sigma?: string | number;
}

/** Without an inside the level set is a body. */
export interface Case {
  readonly dimension: number;
  readonly levelSet: string;
  readonly inside?: Side;
  readonly outside: Side;
  /** a and b on a body. Default Dirichlet. */
  readonly robin?: readonly [number, number];
  readonly boundary?: Problem['boundary'];
}

const NORMAL = ['nx', 'ny', 'nz'];

function dotted(one: readonly string[], other: readonly string[]): string {
  return `(${one.map((part, axis) => `(${part})*(${other[axis]})`).join(' + ')})`;
}

function materialOf({ u, gradient, laplacian, beta, betaGradient, sigma = 0 }: Side) {
  const drift = betaGradient ? dotted(betaGradient, gradient) : 0;
  return { beta, sigma, source: `(${sigma})*(${u}) - (${beta})*(${laplacian}) - ${drift}`, exact: u };
}

/** On [−1, 1] along each axis. */
export function problemOf(given: Case, cells: number | number[], solver: Problem['solver'] = {}): Problem {
  const { dimension, levelSet, inside, outside, robin: [a, b] = [1, 0] } = given;
  const filled = (value: number): number[] => Array<number>(dimension).fill(value);
  const slope = ({ gradient }: Side): string => dotted(gradient, NORMAL);
  const box = {
    grid: { cells: typeof cells === 'number' ? filled(cells) : cells, min: filled(-1), max: filled(1) },
    boundary: given.boundary ?? {
      default: { dirichlet: inside ? `${levelSet} < 0 ? ${inside.u} : ${outside.u}` : outside.u },
    },
    solver: { method: 'iim' as const, ...solver },
  };
  if (!inside) {
    const value = `${a}*(${outside.u}) + ${b}*${slope(outside)}`;
    return { ...box, ...materialOf(outside), body: { levelSet, robin: { a, b, value } } };
  }
  const jump = `(${outside.u}) - (${inside.u})`;
  const fluxJump = `(${outside.beta})*${slope(outside)} - (${inside.beta})*${slope(inside)}`;
  return { ...box, interface: { levelSet, inside: materialOf(inside), outside: materialOf(outside), jump, fluxJump } };
}

const R2 = '(x^2 + y^2)';
const radial = (slopeOverR: string): string[] => [`x*(${slopeOverR})`, `y*(${slopeOverR})`];
/** The slides leave out b and C, and these are chosen. */
const [B, C] = [10, 0.1];
const LOG = `${C}*log(4*${R2})/2`;

export const CIRCLE = 'hypot(x, y) - 0.5';
export const STAR = 'hypot(x, y) - 0.5 - 0.2*sin(5*atan2(y, x))';

const bowl: Side = { u: R2, gradient: radial('2'), laplacian: '4', beta: `${R2} + 1`, betaGradient: radial('2') };
const quartic = (beta: number): Side => ({
  u: `(${R2}^2 + ${LOG})/${beta}`,
  gradient: radial(`(4*${R2} + ${C}/${R2})/${beta}`),
  laplacian: `16*${R2}/${beta}`,
  beta,
});

export function fastStar(inside: number, outside: number, levelSet = STAR): Case {
  const paraboloid = { u: `${R2}/${inside}`, gradient: radial(`2/${inside}`), laplacian: `4/${inside}`, beta: inside };
  return { dimension: 2, levelSet, inside: paraboloid, outside: quartic(outside) };
}

export const li = {
  'example-1': {
    dimension: 2,
    levelSet: CIRCLE,
    inside: {
      u: 'sin(x + y)',
      gradient: ['cos(x + y)', 'cos(x + y)'],
      laplacian: '-2*sin(x + y)',
      beta: 'exp(10*x)',
      betaGradient: ['10*exp(10*x)'],
    },
    outside: {
      u: `log${R2}`,
      gradient: radial(`2/${R2}`),
      laplacian: '0',
      beta: 'sin(x + y) + 2',
      betaGradient: ['cos(x + y)', 'cos(x + y)'],
    },
  },
  benchmark: {
    dimension: 2,
    levelSet: CIRCLE,
    inside: bowl,
    outside: {
      u: `(1 - 9/(8*${B}))/4 + (${R2}^2/2 + ${R2} + ${LOG})/${B}`,
      gradient: radial(`(2*${R2} + 2 + ${C}/${R2})/${B}`),
      laplacian: `(8*${R2} + 4)/${B}`,
      beta: B,
    },
  },
  general: {
    dimension: 2,
    levelSet: CIRCLE,
    inside: {
      u: 'x^2 - y^2',
      gradient: ['2*x', '-2*y'],
      laplacian: '0',
      beta: 'exp(x)',
      betaGradient: ['exp(x)'],
      sigma: 'sqrt(x^2 + 4*y^2)',
    },
    outside: {
      u: 'sin(x)*cos(y)',
      gradient: ['cos(x)*cos(y)', '-sin(x)*sin(y)'],
      laplacian: '-2*sin(x)*cos(y)',
      beta: `${R2} + 1`,
      betaGradient: radial('2'),
      sigma: `log(${R2} + 1)`,
    },
  },
  star: { dimension: 2, levelSet: STAR, inside: bowl, outside: quartic(B) },
  fast: fastStar(1, 2),
} satisfies Record<string, Case>;

/** sin(k·x + phase), with a constant β or with β·exp(growth·x). */
export function wave(
  k: readonly number[],
  phase: number,
  beta: number,
  growth?: readonly number[],
  sigma: Side['sigma'] = 0,
): Side {
  const along = (vector: readonly number[]): string => dotted(vector.map(String), ['x', 'y', 'z']);
  const angle = `${along(k)} + ${phase}`;
  const varying = growth && `${beta}*exp${along(growth)}`;
  return {
    u: `sin(${angle})`,
    gradient: k.map((part) => `${part}*cos(${angle})`),
    laplacian: `${-k.reduce((sum, part) => sum + part * part, 0)}*sin(${angle})`,
    beta: varying ?? beta,
    betaGradient: growth?.map((part) => `${part}*${varying}`),
    sigma,
  };
}

const TILTED = [
  '(x - 0.05)^2/0.4 + y^2/0.16 + x*y - 1',
  '(x + 0.07)^2/0.2 + (y - 0.04)^2/0.3 - 4*(x + 0.07)*(y - 0.04) - 1',
  '(x - 0.11)^2/0.12 + (y + 0.06)^2/0.45 + 3*x*y - 1',
];

/** The gradient is of order 1 on both sides, so the contrast multiplies any error in the balance of the inside. */
export const tiltedEllipses: Record<string, Case> = Object.fromEntries(
  TILTED.flatMap((levelSet, index) => {
    const varying = (inside: number, outside: number): Side[] => [
      wave([1, 2], 0.3, inside, [0.5, -0.3]),
      wave([2, -1], 1, outside, [-0.3, 0.4]),
    ];
    const media = {
      '150:1': varying(150, 1),
      '1:150': varying(1, 150),
      '1000:1, constant': [wave([-2, 1.5], 0.8, 1000), wave([1, 1], 1, 1)],
      '5:1, with σ': [wave([2, 1], 2, 5, [1, 1], 3), wave([-1, 2], 0.4, 1, [0.5, 0], 1)],
    };
    return Object.entries(media).map(([name, [inside, outside]]) => [
      `ellipse ${index + 1}, ${name}`,
      { dimension: 2, levelSet, inside, outside },
    ]);
  }),
);

export const ellipsoid: Case = {
  dimension: 3,
  levelSet: 'hypot((x - 0.03)/0.7, (y + 0.02)/0.55, z/0.45) - 1',
  inside: wave([1, 2, -1], 0.3, 10, [1, -0.5, 0.5], 'x^2 + 1'),
  outside: wave([-1.5, 1, 1], 1, 1, [-0.3, 0.4, 0.2]),
};
