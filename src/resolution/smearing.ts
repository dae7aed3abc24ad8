/**
 * Exponential fitting adds a diffusion Dₐ along each axis a. The error e that it makes is carried by the flow, and grows
 * at the rate Σ Dₐ ∂²u/∂xₐ². This estimates e from the computed u, so a fast flow of a field without curvature, or a
 * steady one along an axis, draws no warning.
 */
import type { Patch } from '../solve/types.ts';
import { indicesOf } from '../problem/grid.ts';
import { materialAt, velocitiesAt, type Flow } from './flow.ts';
import { addedDiffusion, curvatureOf, positionsOf, sampleCells, type CellSample } from './probe.ts';
import { moved, spreadPoint, type Point } from './profile.ts';
import { describePlace, rounded } from './wording.ts';

/** An error is reported if it exceeds this share of the range of u. */
const SHARE = 0.05;
/** If the range of u is below this share of |u|, it may be only the error of the iteration. */
const LEAST_RANGE = 1e-5;
const STREAMLINES = 2;

interface Estimate {
  readonly error: number;
  readonly at: CellSample;
}

const sum = (terms: readonly number[]): number => terms.reduce((total, term) => total + term, 0);
const squaredSpeed = ({ velocity }: CellSample): number => sum(velocity.map((part) => part * part));

function highest<Item>(items: readonly Item[], count: number, heightOf: (item: Item) => number): Item[] {
  const ranked = items.map((item) => ({ item, height: heightOf(item) })).filter(({ height }) => height > 0);
  return ranked
    .sort((one, other) => other.height - one.height)
    .slice(0, count)
    .map(({ item }) => item);
}

/**
 * The range of u, and the points to sample: some spread over each patch, and the cells where u is lowest and highest.
 */
function survey(patches: readonly Patch[]): { low: number; high: number; points: Point[] } {
  let [low, high] = [Infinity, -Infinity];
  const points = patches.flatMap(({ values, grid }) => {
    const { cells, min, max } = grid;
    let [least, most] = [0, 0];
    for (let cell = 0; cell < values.length; cell++) {
      if (values[cell] < low) low = values[(least = cell)];
      if (values[cell] > high) high = values[(most = cell)];
    }
    const centreOf = (cell: number): Point => {
      const indices = indicesOf([cells[0], cells[1] ?? 1, 1], cell);
      return cells.map((count, axis) => min[axis] + ((indices[axis] + 0.5) * (max[axis] - min[axis])) / count);
    };
    const length = Math.min(values.length, 64 / patches.length + values.length / 128, 2048);
    const spread = Array.from({ length }, (_, index) => spreadPoint(grid, index).slice(0, cells.length));
    return [centreOf(least), centreOf(most), ...spread];
  });
  return { low, high, points };
}

/** Σ Dₐ ∂²u/∂xₐ², with each axis projected on the plane normal to the flow. */
function crosswindRate(at: CellSample): number {
  const { velocity, added } = at;
  const squared = squaredSpeed(at);
  const projection = (one: number, other: number): number =>
    Number(one === other) - (velocity[one] * velocity[other]) / squared;
  let rate = 0;
  for (let one = 0; one < added.length; one++) {
    for (let other = one; other < added.length; other++) {
      let diffusion = 0;
      for (let axis = 0; axis < added.length; axis++) {
        diffusion += added[axis] * projection(axis, one) * projection(axis, other);
      }
      rate += (one === other ? 1 : 2) * diffusion * curvatureOf(at, one, other);
    }
  }
  return rate || 0;
}

/** The rate at which σ and the physical diffusion damp an error. */
function decayRate(at: CellSample, range: number): number {
  return at.sigma + (at.beta * sum(at.spacing.map((_, axis) => Math.abs(curvatureOf(at, axis, axis))))) / range;
}

/** The number of steps along a streamline. Together they cover about nx + ny + nz cells. */
function stepsFor({ cells, cellCount }: Flow['grid']): number {
  return Math.min(sum(cells), Math.ceil(32 + cellCount / 256), 256);
}

/** The cells on a streamline, each with the time spent in it, until it leaves the box or the run's time is up. */
function* streamline(
  flow: Flow,
  patches: readonly Patch[],
  from: CellSample,
  sign: number,
): Generator<[CellSample, number]> {
  const { grid, periodic, time } = flow;
  let [at, point, left] = [from, from.centre, time?.end ?? Infinity];
  const stride = sum(grid.cells) / stepsFor(grid);
  for (let step = stepsFor(grid); step > 0 && left > 0; step--) {
    const { velocity, spacing } = at;
    const stay = Math.min(left, stride / Math.max(...velocity.map((part, axis) => Math.abs(part) / spacing[axis])));
    if (!(stay < Infinity) || Number.isNaN(at.valueAt())) return;
    yield [at, stay];
    left -= stay;
    point = point.map((part, axis) => {
      const [next, length] = [part + sign * stay * velocity[axis], grid.max[axis] - grid.min[axis]];
      return periodic[axis] ? next - length * Math.floor((next - grid.min[axis]) / length) : next;
    });
    if (point.some((part, axis) => part < grid.min[axis] || part > grid.max[axis])) return;
    [at] = sampleCells(flow, patches, [point]);
  }
}

/** Integrates the error of crosswind diffusion along the streamlines on which it grows fastest. */
function crosswindErrors(flow: Flow, patches: readonly Patch[], samples: CellSample[], range: number): Estimate[] {
  return highest(samples, STREAMLINES, (at) => Math.abs(crosswindRate(at))).map((seed) => {
    const upstream = [...streamline(flow, patches, seed, -1)].slice(1).reverse();
    let [error, worst] = [0, { error: 0, at: seed }];
    for (const [at, stay] of [...upstream, ...streamline(flow, patches, seed, 1)]) {
      error = (error + stay * crosswindRate(at)) / (1 + stay * decayRate(at, range));
      if (Math.abs(error) > worst.error) worst = { error: Math.abs(error), at };
    }
    return worst;
  });
}

/**
 * Diffusion along a steady flow does not accumulate. It only shifts the slope that a source or σ causes, by a distance
 * D/|b|.
 */
function shiftError(at: CellSample, source: number): number {
  const { velocity, added, valueAt, spacing, sigma } = at;
  const carried = sum(
    velocity.map((part, axis) => (part * (valueAt(axis, 1) - valueAt(axis, -1))) / (2 * spacing[axis])),
  );
  const along = sum(added.map((part, axis) => part * velocity[axis] ** 2)) / squaredSpeed(at) ** 2;
  return along * Math.min(Math.abs(carried), Math.abs(source - sigma * valueAt())) || 0;
}

/** |∂u/∂t| over the sum of the sizes of the equation's other terms: 0 in a steady state, and near 1 in a passing wave. */
function unsteadiness(flow: Flow, { centre, spacing, beta, sigma, valueAt }: CellSample, source: number): number {
  const terms = spacing.flatMap((side, axis) => {
    const faces = positionsOf([-1, 1].map((sign) => moved(centre, axis, centre[axis] + (sign * side) / 2)));
    const [before, after] = velocitiesAt(flow, axis, faces);
    const [behind, here, ahead] = [valueAt(axis, -1), valueAt(), valueAt(axis, 1)];
    const diffusion = (speed: number): number => (beta + addedDiffusion(beta, speed, side)) / side ** 2;
    const carried = (before * (behind + here) - after * (here + ahead)) / (2 * side);
    return [carried || 0, diffusion(after) * (ahead - here) - diffusion(before) * (here - behind) || 0];
  });
  terms.push(source - sigma * valueAt());
  return Math.abs(sum(terms)) / sum(terms.map(Math.abs)) || 0;
}

/**
 * Estimates the error of a travelling wave as its present rate of smearing times the time for which it has travelled.
 */
function waveErrors(
  flow: Flow,
  patches: readonly Patch[],
  samples: CellSample[],
  sources: Float64Array,
  range: number,
): Estimate[] {
  const rates = samples.map((at, index) => {
    const rate = Math.abs(sum(at.added.map((part, axis) => part * curvatureOf(at, axis, axis))));
    return { at, rate: rate * flow.time!.end > SHARE * range ? rate * unsteadiness(flow, at, sources[index]) : 0 };
  });
  return highest(rates, STREAMLINES, ({ rate }) => rate).map(({ at, rate }) => {
    const path = [...streamline(flow, patches, at, -1)];
    const leaves = path.length < stepsFor(flow.grid);
    const age = leaves ? sum(path.map(([, stay]) => stay)) : flow.time!.end;
    return { at, error: rate / (1 / age + decayRate(at, range) - at.sigma) };
  });
}

export function smearingWarnings(flow: Flow, patches: readonly Patch[]): string[] {
  const { time } = flow;
  const { low, high, points } = survey(patches);
  const samples = sampleCells(flow, patches, points).filter(({ valueAt }) => !Number.isNaN(valueAt()));
  const positions = positionsOf(samples.map(({ centre }) => centre));
  // After a wave has left the box u is nearly flat, so the range is at least a twentieth of that over the whole run.
  const initial = time ? materialAt(flow, 'initial', positions).filter(Number.isFinite) : [];
  const range = Math.max(high - low, (Math.max(high, ...initial) - Math.min(low, ...initial)) / 20);
  if (!(range > LEAST_RANGE * Math.max(high, -low))) return [];

  const sources = materialAt(flow, 'source', positions, time?.end);
  const estimates = [
    ...samples.map((at, index) => ({ at, error: shiftError(at, sources[index]) })),
    ...crosswindErrors(flow, patches, samples, range),
    ...(time ? waveErrors(flow, patches, samples, sources, range) : []),
  ];
  const harmful = estimates.filter(({ error }) => error > SHARE * range);
  return highest(harmful, 1, ({ error }) => error).map(({ at: { centre, spacing, velocity, beta }, error }) => {
    const peclet = Math.max(...velocity.map((part, axis) => (Math.abs(part) * spacing[axis]) / beta));
    return (
      `velocity smears u near ${describePlace(centre, [...centre.keys()], spacing)}, by roughly ` +
      `${rounded(Math.min(100, (100 * error) / range), 1)}% of its range. The cell Péclet number |b|·h/β is ` +
      `${rounded(peclet)} there, at which the scheme adds diffusion of its own. Use more cells or "refine" along the ` +
      'flow: the added diffusion falls with h, and with h² once that number is under 2.'
    );
  });
}
