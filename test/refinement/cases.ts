/** Problems with a velocity or with refinement, whose sources are derived from their exact solutions. */
import type { Problem } from '../../src/index.ts';

export const cube = (dimension: number, value: number): number[] => Array<number>(dimension).fill(value);

/** Boxes nested about a corner at (½, ½, ½), each half as wide as the last. They lie on the lines of 8 cells. */
export function nested(dimension: number, ratios: readonly number[]): NonNullable<Problem['refine']> {
  const lows = [0.25, 0.375, 0.5];
  const highs = [0.875, 0.75, 0.625];
  return ratios.map((ratio, level) => ({
    min: cube(dimension, lows[level]),
    max: cube(dimension, highs[level]),
    ratio,
  }));
}

/** u = sin(2x + 1)·e^(y + z) and β = 1 + x, and if it `flows`, b = (3 + x, −2, 1). */
export function smooth(dimension: number, n: number, flows = false): Problem {
  const rise = dimension === 2 ? 'exp(y)' : 'exp(y + z)';
  const [u, slope] = [`sin(2*x + 1)*${rise}`, `2*cos(2*x + 1)*${rise}`];
  const diffusion = `(1 + x)*${5 - dimension}*${u} - ${slope}`;
  return {
    grid: { cells: cube(dimension, n) },
    beta: '1 + x',
    velocity: flows ? ['3 + x', -2, 1].slice(0, dimension) : undefined,
    source: flows ? `${diffusion} + (3 + x)*${slope} + ${dimension - 3}*${u}` : diffusion,
    boundary: {
      default: { dirichlet: u },
      xMax: { robin: { a: 1, b: 1, value: `${u} + ${slope}` } },
      yMax: { neumann: u },
    },
    exact: u,
  };
}

/** Each has a largest speed of 1 and no divergence. */
export const flows = {
  'along x': [1, 0],
  oblique: [0.8, -0.6],
  vortex: ['sin(pi*x)*cos(pi*y)', '-cos(pi*x)*sin(pi*y)'],
  'double glazing': ['(2*y - 1)*(1 - (2*x - 1)^2)', '-(2*x - 1)*(1 - (2*y - 1)^2)'],
} as const;

/** The walls hold a step from 0 to 1, so u must stay between the two. */
export function transport(n: number, peclet: number, velocity: Problem['velocity']): Problem {
  return { grid: { cells: [n, n] }, beta: 1 / (n * peclet), velocity, boundary: { xMin: { dirichlet: 'y > 0.3' } } };
}

export function overshootOf(values: Float64Array): number {
  return values.reduce((most, value) => Math.max(most, -value, value - 1), 0);
}

const [COS, SIN] = ['cos(pi/12)', 'sin(pi/12)'];
/** Its divergence is 1. */
const WIND = [`(1 + x*${COS})*${COS}`, `(1 + y*${SIN})*${SIN}`];

/** The terms of a product p(x)·p(y), from p and its first two derivatives. */
function separable(factor: (s: string) => readonly string[]) {
  const [[p, dp, ddp], [q, dq, ddq]] = ['x', 'y'].map((s) => factor(s).map((term) => `(${term})`));
  const [value, dx, dy] = [`${p}*${q}`, `${dp}*${q}`, `${p}*${dq}`];
  return {
    value,
    dx,
    dy,
    laplacian: `(${ddp}*${q} + ${p}*${ddq})`,
    carried: `(${WIND[0]}*${dx} + ${WIND[1]}*${dy} + ${value})`,
  };
}

/** Mishev's two problems on n × n cells, not yet refined. */
export function mishev(number: 1 | 2, n: number): Problem {
  const box = { grid: { cells: [n, n] }, velocity: WIND };
  if (number === 1) {
    const { value, dx, dy, laplacian, carried } = separable((s) => {
      const angle = `8*pi*(${s} - 0.875)`;
      return [`sin(${angle})^2`, `8*pi*sin(2*${angle})`, `128*pi^2*cos(2*${angle})`].map(
        // On 20 cells a centre lies on the edge of the bump, and counts as outside however it is rounded.
        (term) => `(${s} > 0.875 + 1e-9)*${term}`,
      );
    });
    const beta = '(1/(1 + 10*(x^2 + y^2)))';
    return {
      ...box,
      beta,
      exact: value,
      source: `-${beta}*${laplacian} + 20*${beta}^2*(x*${dx} + y*${dy}) + ${carried}`,
    };
  }
  const edge = (n + 3) / (2 * n);
  const { value, laplacian, carried } = separable((s) => [
    `(${s} - ${edge})*sin(pi*${s}/2)`,
    `sin(pi*${s}/2) + (${s} - ${edge})*pi/2*cos(pi*${s}/2)`,
    `pi*cos(pi*${s}/2) - (${s} - ${edge})*pi^2/4*sin(pi*${s}/2)`,
  ]);
  const beta = `(x > ${edge} && y > ${edge} ? 1000 : 1)`;
  const exact = `${value}/${beta}`;
  return {
    ...box,
    beta,
    exact,
    source: `-${laplacian} + ${carried}/${beta}`,
    boundary: { default: { dirichlet: exact } },
  };
}

/** Miller and Puckett's air bubble. */
export function bubble(dimension: number, n: number, levels = 0): Problem {
  const [radius, across] = dimension === 2 ? ['hypot(x, y)', 'x'] : ['hypot(x, y, z)', 'hypot(x, z)'];
  return {
    grid: { cells: cube(dimension, n), min: cube(dimension, -0.1), max: cube(dimension, 0.1) },
    interface: {
      levelSet: `${radius} - (1 + 0.5*cos(2*atan2(y, ${across})))/20`,
      inside: { beta: 1 / 1.2e-3 },
      jump: '-72.8*kappa',
    },
    refine: levels > 0 ? [{ interface: true, levels }] : undefined,
  };
}
