/** Stokes and poroelastic problems whose answers are known without the solver. */
import type { PoroelasticProblem, SaddleProblem, StokesProblem } from '../../src/saddle/index.ts';

const AXES = ['x', 'y', 'z'];

/** amplitude·Π sin(rates[a]·x_a + phases[a]), which differentiation keeps in this form. */
interface Wave {
  amplitude: number;
  rates: number[];
  phases: number[];
}

const times = (factor: number, waves: Wave[]): Wave[] =>
  waves.map((wave) => ({ ...wave, amplitude: factor * wave.amplitude }));

const slope = (waves: Wave[], axis: number): Wave[] =>
  waves.map(({ amplitude, rates, phases }) => ({
    amplitude: amplitude * rates[axis],
    rates,
    phases: phases.map((phase, other) => phase + (other === axis ? Math.PI / 2 : 0)),
  }));

const laplacian = (waves: Wave[]): Wave[] => waves.flatMap((wave) => times(-(Math.hypot(...wave.rates) ** 2), [wave]));

function text(waves: Wave[]): string {
  const factors = ({ rates, phases }: Wave) => rates.map((rate, axis) => `sin(${rate}*${AXES[axis]}+${phases[axis]})`);
  return `(${waves.map((wave) => [`(${wave.amplitude})`, ...factors(wave)].join('*')).join('+')})`;
}

function wave(dimension: number, rates: number[], phases: number[]): Wave[] {
  return [{ amplitude: 1, rates: rates.slice(0, dimension), phases: phases.slice(0, dimension) }];
}

const named = (vector: string[], p: string) => ({ u: vector[0], v: vector[1], w: vector[2], p });

/** The curl of a potential, through all walls. Its pressure has a mean of 0. */
export function manufacturedFlow(cells: number[], max = cells.map(() => 1)): StokesProblem {
  const dimension = cells.length;
  const scaled = (rates: number[]) => max.map((length, axis) => rates[axis] / length);
  const stream = wave(dimension, scaled([2, 3, 1]), [0.3, 0.5, 0.7]);
  const velocity = [slope(stream, 1), times(-1, slope(stream, 0))];
  if (dimension === 3) {
    velocity[1].push(...slope(stream, 2));
    velocity.push(times(-1, slope(stream, 1)));
  }
  const pressure = times(5, wave(dimension, scaled([Math.PI, 2, 2]), [Math.PI / 2, 0.4, 0.2]));
  const viscosity = 0.7;
  return {
    equation: 'stokes',
    grid: { cells, max },
    viscosity,
    force: velocity.map((part, axis) => text([...times(-viscosity, laplacian(part)), ...slope(pressure, axis)])),
    boundary: { default: { velocity: velocity.map(text) } },
    exact: named(velocity.map(text), text(pressure)),
  };
}

/**
 * Fields that grow as `growth`, whose derivative is `rate`. With `loaded`, xMax and yMin take the solution's traction,
 * and xMax and yMax its flux.
 */
export function manufacturedConsolidation(
  cells: number[],
  { lambda = 2, loaded = false, growth = 't', rate = '1' } = {},
): PoroelasticProblem {
  const dimension = cells.length;
  const [mu, mobility] = [1.5, 0.3];
  const axes = cells.map((_, axis) => axis);
  const displacement = axes.map((axis) => wave(dimension, [2 + axis, 3 - axis, 1.5], [0.3, 0.5 + axis, 0.7]));
  const pressure = times(4, wave(dimension, [2.5, 2, 1], [0.9, 0.4, 0.2]));
  const dilatation = axes.flatMap((axis) => slope(displacement[axis], axis));
  const growing = (waves: Wave[]): string => `(${growth})*${text(waves)}`;
  const traction = (normal: number, sign: number): string[] =>
    axes.map((axis) => {
      const strain = times(mu, [...slope(displacement[axis], normal), ...slope(displacement[normal], axis)]);
      const isotropic = axis === normal ? [...times(lambda, dilatation), ...times(-1, pressure)] : [];
      return growing(times(sign, [...strain, ...isotropic]));
    });
  const flux = (axis: number): string => growing(times(-mobility, slope(pressure, axis)));
  const fixed = { displacement: displacement.map(growing) };
  const drained = { pressure: growing(pressure) };
  const loads = {
    xMax: { traction: traction(0, 1), flux: flux(0) },
    yMin: { traction: traction(1, -1), ...drained },
    yMax: { ...fixed, flux: flux(1) },
  };
  return {
    equation: 'poroelasticity',
    grid: { cells },
    lambda,
    mu,
    mobility,
    force: displacement.map((part, axis) =>
      growing([
        ...times(-mu, laplacian(part)),
        ...times(-lambda - mu, slope(dilatation, axis)),
        ...slope(pressure, axis),
      ]),
    ),
    source: `(${rate})*${text(dilatation)} - ${mobility}*${growing(laplacian(pressure))}`,
    boundary: { default: { ...fixed, ...drained }, ...(loaded && loads) },
    time: { end: 1, steps: 1, scheme: 'implicit-euler' },
    exact: named(fixed.displacement, drained.pressure),
  };
}

export function cavity(cells: number[]): StokesProblem {
  return { equation: 'stokes', grid: { cells }, boundary: { yMax: { velocity: [1, 0, 0].slice(0, cells.length) } } };
}

/** Sangani and Acrivos (1982): force·L²/(μU) at each solid fraction, which is 1/permeability in the unit cell. */
export const cylinderDrags = [
  [0.05, 15.56],
  [0.1, 24.83],
  [0.2, 51.53],
] as const;

export function cylinderArray(n: number, fraction: number): StokesProblem {
  const solid = `hypot(x - 0.5, y - 0.5) < ${Math.sqrt(fraction / Math.PI)}`;
  return { equation: 'stokes', grid: { cells: [n, n] }, force: [1, 0], solid, boundary: { default: 'periodic' } };
}

/** A unit load on a column that drains at its top. Its coefficient of consolidation is 1, so t is the time factor. */
export function terzaghi(n: number, end: number, steps: number): PoroelasticProblem {
  const rates = Array.from({ length: 12 }, (_, k) => (k + 0.5) * Math.PI);
  const series = (term: (rate: number) => string) => rates.map((m) => `${term(m)}*exp(-${m * m}*t)`).join('+');
  return {
    equation: 'poroelasticity',
    grid: { cells: [4, n], max: [4 / n, 1] },
    lambda: 2,
    mu: 1,
    mobility: 0.25,
    boundary: { x: { slip: true, flux: 0 }, yMin: { flux: 0 }, yMax: { traction: [0, -1], pressure: 0 } },
    time: { end, steps },
    exact: {
      p: series((m) => `${2 / m}*sin(${m}*(1-y))`),
      v: `(${series((m) => `${2 / m ** 2}*cos(${m}*(1-y))`)} - y)/4`,
    },
  };
}

/** One step of fixed, drained walls with μ = 1, under a force and a source that are rough in every cell. */
export function roughStep(cells: number[], poisson: number, mobilityStep: number): PoroelasticProblem {
  const noise = (seed: number): string => `sin(${seed}e5*(x + 0.3)*(y + 0.7)*(z + 1.1))`;
  return {
    equation: 'poroelasticity',
    grid: { cells },
    lambda: (2 * poisson) / (1 - 2 * poisson),
    mobility: mobilityStep,
    force: cells.map((_, axis) => noise(axis + 1)),
    source: `${noise(4)} * (x < 0.5 ? 1 : -1) / 100 + sin(2*pi*x)`,
    time: { end: 1, steps: 1, scheme: 'implicit-euler' },
  };
}

/** The same cells in a box that is a hundred times wider than it is tall. */
export function stretched<Problem extends SaddleProblem>(problem: Problem): Problem {
  return { ...problem, grid: { ...problem.grid, max: [1, 0.01] } };
}
