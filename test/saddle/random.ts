/** Random small problems in any units, each with a twin whose answer differs from its own by a known offset. */
import type { PoroelasticProblem, SaddleProblem, StokesProblem } from '../../src/saddle/index.ts';
import { integer, seededRandom, uniform, type Random } from '../../src/study/random.ts';

const AXES = ['x', 'y', 'z'] as const;

/** The twin's vector is larger by `shift`, and its pressure by `level`. */
export interface Offset {
  readonly shift: readonly number[];
  readonly level: number;
}

export interface Twins {
  readonly plain: SaddleProblem;
  readonly offset: Offset;
  readonly shifted: SaddleProblem;
}

function pick<Item>(random: Random, items: readonly Item[]): Item {
  return items[integer(random, 0, items.length - 1)];
}

function powerOfTen(random: Random, low: number, high: number): number {
  return 10 ** uniform(random, low, high);
}

function gridOf(random: Random, dimension: number): { cells: number[]; max: number[] } {
  const length = powerOfTen(random, -5, 3);
  const aspect = random() < 0.3 ? powerOfTen(random, 0, 2) : 1;
  const cells = AXES.slice(0, dimension).map(() => (dimension === 2 ? integer(random, 11, 20) : integer(random, 5, 7)));
  return { cells, max: cells.map((_, axis) => length * (axis === 0 ? aspect : 1)) };
}

function waveOf(random: Random, max: number[], amplitude: number): string {
  const phase = max.map((length, axis) => `${uniform(random, -7, 7) / length}*${AXES[axis]}`).join(' + ');
  return `${amplitude}*sin(${phase} + ${uniform(random, 0, 6)})`;
}

function flowOf(random: Random, dimension: number, { shift, level }: Offset): [StokesProblem, Offset] {
  const grid = gridOf(random, dimension);
  const [viscosity, speed, width] = [powerOfTen(random, -5, 21), powerOfTen(random, -9, 2), grid.max[1]];
  const stress = (viscosity * speed) / width;
  const kind = pick(random, ['closed', 'outlet', 'drop', 'periodic'] as const);
  const [hasSolids, slips] = [random() < 0.4, random() < 0.3];
  const offset = {
    shift: grid.cells.map((_, axis) => (hasSolids || (slips && axis === 1) ? 0 : shift[axis] * speed)),
    level: kind === 'outlet' || kind === 'drop' ? level * stress : 0,
  };
  const wall = (moving: number, value: string) => ({
    velocity: offset.shift.map((shared, axis) => (axis === moving ? `${shared} + ${value}` : shared)),
  });
  const open = (pressure: number) => ({ pressure: offset.level + pressure });
  const ends = {
    closed: {},
    outlet: { xMin: wall(0, waveOf(random, grid.max, speed)), xMax: open(0) },
    drop: { xMin: open(stress), xMax: open(0) },
    periodic: { x: 'periodic' },
  } as const;
  const [grains, push] = [waveOf(random, grid.max, 1), powerOfTen(random, -3, 2) * (stress / width)];
  const isInside = `abs(x/${grid.max[0]} - 0.5) < 0.3 && abs(y/${width} - 0.5) < 0.35`;
  const problem: StokesProblem = {
    equation: 'stokes',
    grid,
    viscosity,
    force: grid.cells.map(() => waveOf(random, grid.max, push)),
    ...(hasSolids && { solid: `${isInside} && ${grains} + ${waveOf(random, grid.max, 1)} > 0.2` }),
    boundary: {
      default: { velocity: offset.shift },
      ...ends[kind],
      ...(slips && { yMin: { slip: true } }),
      yMax: wall(0, waveOf(random, grid.max, speed)),
    },
  };
  return [problem, offset];
}

function consolidationOf(random: Random, dimension: number, { shift, level }: Offset): [PoroelasticProblem, Offset] {
  const grid = gridOf(random, dimension);
  const [mu, end, depth] = [powerOfTen(random, 0, 10), powerOfTen(random, -2, 8), grid.max[1]];
  const [lambda, load] = [mu * powerOfTen(random, -1, 4), mu * powerOfTen(random, -7, -2)];
  const mobility = (powerOfTen(random, -6, 2) * depth ** 2) / (lambda + 2 * mu) / end;
  const [isLoaded, travel] = [random() < 0.6, (load * depth) / mu];
  const offset = {
    shift: grid.cells.map((_, axis) => (isLoaded && axis !== 1 ? 0 : shift[axis] * travel)),
    level: level * load,
  };
  const growth = pick(random, ['1', `t/${end}`, `cos(${4 / end}*t)`]);
  const wave = (amplitude: number): string => `${growth}*${waveOf(random, grid.max, amplitude)}`;
  const seepage = (mobility * load) / depth;
  const fluid = () => (random() < 0.5 ? { pressure: offset.level } : { flux: wave(seepage) });
  const traction = grid.cells.map((_, axis) => `${axis === 1 ? -offset.level : 0} + ${wave(load)}`);
  const [held, hasRollers] = [{ displacement: offset.shift }, random() < 0.5];
  const problem: PoroelasticProblem = {
    equation: 'poroelasticity',
    grid,
    lambda,
    mu,
    mobility,
    force: grid.cells.map(() => wave(load / depth)),
    source: wave(seepage / depth),
    boundary: {
      default: !isLoaded ? { ...held, ...fluid() } : hasRollers ? { slip: true, ...fluid() } : 'periodic',
      yMin: { ...held, ...fluid() },
      yMax: { ...(isLoaded ? { traction } : held), pressure: `${offset.level} + ${wave(load)}` },
    },
    time: { end, steps: integer(random, 1, 6), scheme: pick(random, ['crank-nicolson', 'implicit-euler'] as const) },
  };
  return [problem, offset];
}

/** Half of the twins have a level, and half a shift, of up to a million times what drives the problem. */
export function randomTwins(equation: SaddleProblem['equation'], seed: number, dimension = 2): Twins {
  const random = seededRandom(-seed);
  const [shift, level] = [0, 1].map(() => (random() < 0.5 ? powerOfTen(random, 2, 6) : 0));
  const draw = (offset: Offset) =>
    (equation === 'stokes' ? flowOf : consolidationOf)(seededRandom(seed), dimension, offset);
  const [shifted, offset] = draw({ shift: [shift, -shift / 3, shift / 7], level });
  return { plain: draw({ shift: [0, 0, 0], level: 0 })[0], offset, shifted };
}
