/** Problems with bodies and interfaces whose answers are known. */
import type { Problem } from '../../src/problem/types.ts';

function cube(dimension: number, n: number, half: number): Problem['grid'] {
  const filled = (value: number): number[] => Array<number>(dimension).fill(value);
  return { cells: filled(n), min: filled(-half), max: filled(half) };
}

export const FLOW_ANGLE = Math.PI / 12;

export function potentialFlow(n: number, [x, y]: readonly number[]): Problem {
  const [dx, dy] = [`(x - ${x})`, `(y - ${y})`];
  const exact = `(${dx}*cos(pi/12) + ${dy}*sin(pi/12))*(1 + 0.04/(${dx}^2 + ${dy}^2))`;
  return {
    grid: { cells: [n, n] },
    boundary: { default: { dirichlet: exact } },
    interface: { levelSet: `hypot(${dx}, ${dy}) - 0.2`, inside: { beta: 1e-9 }, outside: { exact } },
  };
}

/** r = (1 + ½cos 2θ)/20, revolved about y in 3D. */
export function bubble(dimension: number, n: number, inside: number, outside: number, tension = 72.8): Problem {
  const levelSet = 'hypot(x, y, z) - (1.5 - y^2/(x^2 + y^2 + z^2))/20';
  return {
    grid: cube(dimension, n, 0.1),
    interface: { levelSet, inside: { beta: inside }, outside: { beta: outside }, jump: `${-tension}*kappa` },
  };
}

export function tShape(n: number, growth = 0): Problem {
  const stem = 'max(abs(x - 1/2) - 1/8, abs(y - 1/2) - 3/8)';
  const bar = 'max(abs(x - 1/2) - 3/8, abs(y - 3/4) - 1/8)';
  return {
    grid: { cells: [n, n] },
    source: '(x < 0.5) == (y < 0.5) ? -80 : 80',
    interface: { levelSet: `min(${stem}, ${bar}) - ${growth}`, inside: { beta: 100 } },
  };
}

interface Solution {
  readonly u: string;
  readonly gradient: readonly string[];
  /** −Δu in 1, 2 and 3 dimensions is u times these. */
  readonly eigenvalues: readonly number[];
}

/** Both have the period 2 along each axis. */
const waves: readonly Solution[] = [0.3, 1.4].map((phase, side) => {
  const angles = ['x', 'y', 'z'].map((axis, place) => `(pi*${axis} + ${phase * (place + 1) - side})`);
  const product = (differentiated: number): string =>
    angles.map((angle, axis) => (axis === differentiated ? `pi*cos${angle}` : `sin${angle}`)).join('*');
  return {
    u: product(-1),
    gradient: [0, 1, 2].map(product),
    eigenvalues: [1, 2, 3].map((count) => count * Math.PI ** 2),
  };
});

function normalDerivative({ gradient: [x, y, z] }: Solution): string {
  return `(nx*${x} + ny*${y} + nz*${z})`;
}

/** A different wave on each side of any level set in [−1, 1]ᴰ, with the jumps and Dirichlet walls that they imply. */
export function twoWaves(dimension: number, n: number, levelSet: string, betas: readonly number[]): Problem {
  const [inside, outside] = waves.map(({ u, eigenvalues }, side) => ({
    beta: betas[side],
    source: `${betas[side] * eigenvalues[dimension - 1]}*${u}`,
    exact: u,
  }));
  const jump = `${waves[1].u} - ${waves[0].u}`;
  const fluxJump = `${betas[1]}*${normalDerivative(waves[1])} - ${betas[0]}*${normalDerivative(waves[0])}`;
  return {
    grid: cube(dimension, n, 1),
    boundary: { default: { dirichlet: `${levelSet} < 0 ? ${waves[0].u} : ${waves[1].u}` } },
    interface: { levelSet, inside, outside, jump, fluxJump },
  };
}

/** A wave around a body in [−1, 1]ᴰ on which a·u + b·∂u/∂n is given. */
export function waveAroundBody(dimension: number, n: number, levelSet: string, a: number, b: number): Problem {
  const { u, eigenvalues } = waves[1];
  const value = `${a}*${u} + ${b}*${normalDerivative(waves[1])}`;
  return {
    grid: cube(dimension, n, 1),
    source: `${eigenvalues[dimension - 1]}*${u}`,
    exact: u,
    boundary: { default: { dirichlet: u } },
    body: { levelSet, robin: { a, b, value } },
  };
}

/** Two waves as above, round a body on which a·u + b·∂u/∂n is that of the wave which touches it. */
export function twoWavesAroundBody(problem: Problem, levelSet: string, a: number, b: number): Problem {
  const [inside, outside] = waves.map((wave) => `${a}*${wave.u} + ${b}*${normalDerivative(wave)}`);
  const value = `${problem.interface!.levelSet} < 0 ? ${inside} : ${outside}`;
  return { ...problem, body: { levelSet, robin: { a, b, value } } };
}
