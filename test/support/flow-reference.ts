/** The projection in float64, written face by face and with no use of the library. */
import type { ProjectionSettings } from '../../src/flow/index.ts';

type Values = ArrayLike<number>;

/** Vectors are lists of components. */
export interface Flow {
  cells: number[];
  max: number[];
  layout: ProjectionSettings['layout'];
  /** xMin, xMax, yMin, … */
  sides: ('wall' | 'inflow' | 'outflow' | 'periodic')[];
  velocity: Values[];
  density?: Values;
  solid?: Values;
  air?: Values;
  solidVelocity?: Values[];
}

interface Face {
  axis: number;
  index: number;
  /** The cells before and after it, −1 outside the box, and what they hold. */
  cells: number[];
  kinds: string[];
  blocked: boolean;
  value: number;
  /** The value falls by this times the rise of p across the face. */
  conductance: number;
}

export function countOf(extent: readonly number[]): number {
  return extent.reduce((product, count) => product * count);
}

export function extentOf({ cells, layout }: Pick<Flow, 'cells' | 'layout'>, axis: number): number[] {
  return layout === 'staggered' ? cells.with(axis, cells[axis] + 1) : cells;
}

export function pointOf(extent: readonly number[], index: number): number[] {
  return extent.map((count, axis) => Math.floor(index / countOf([1, ...extent.slice(0, axis)])) % count);
}

function indexOf(extent: readonly number[], point: readonly number[]): number {
  return point.reduceRight((index, step, axis) => index * extent[axis] + step, 0);
}

function faceOf(flow: Flow, axis: number, index: number): Face {
  const { cells: counts, sides, velocity, density, solid, air, solidVelocity } = flow;
  const extent = extentOf({ ...flow, layout: 'staggered' }, axis);
  const point = pointOf(extent, index);
  const wrap = (step: number) => (sides[2 * axis] === 'periodic' ? (step + counts[axis]) % counts[axis] : step);
  const steps = [wrap(point[axis] - 1), wrap(point[axis])];
  const cells = steps.map((step) => (step < 0 || step === counts[axis] ? -1 : indexOf(counts, point.with(axis, step))));
  const kinds = cells.map((cell, end) =>
    cell < 0 ? sides[2 * axis + end] : solid?.[cell] ? 'solid' : air?.[cell] ? 'air' : 'fluid',
  );
  const meanOver = (kind: string, values: Values | undefined, fallback: number) => {
    const found = cells.filter((_, end) => kinds[end] === kind).map((cell) => values?.[cell] ?? fallback);
    return found.length > 0 ? found.reduce((sum, value) => sum + value) / found.length : fallback;
  };
  const face = { axis, index, cells, kinds, blocked: true, conductance: 0 };
  if (kinds.includes('wall')) return { ...face, value: 0 };
  if (kinds.includes('solid')) return { ...face, value: meanOver('solid', solidVelocity?.[axis], 0) };
  const distance = (flow.max[axis] / counts[axis]) * (kinds.includes('outflow') ? 0.5 : 1);
  const stored = indexOf(extent, point.with(axis, steps[1]));
  return {
    ...face,
    blocked: false,
    value: flow.layout === 'staggered' ? velocity[axis][stored] : meanOver('fluid', velocity[axis], 0),
    conductance: kinds.includes('inflow') ? 0 : 1 / (meanOver('fluid', density, 1) * distance),
  };
}

function facesOf(flow: Flow): Face[] {
  return flow.cells.flatMap((count, axis) =>
    Array.from({ length: countOf(flow.cells.with(axis, count + 1)) }, (_, index) => faceOf(flow, axis, index)),
  );
}

/** The seam of a periodic axis is listed twice, and counts once. */
function divergenceOf(flow: Flow, faces: Face[], valueOf: (face: Face) => number): Float64Array {
  const divergence = new Float64Array(countOf(flow.cells));
  for (const face of faces) {
    const { axis, cells, kinds } = face;
    const share = cells[1] >= 0 && cells[1] <= cells[0] ? 0.5 : 1;
    const flux = (share * valueOf(face) * flow.cells[axis]) / flow.max[axis];
    if (kinds[0] === 'fluid') divergence[cells[0]] += flux;
    if (kinds[1] === 'fluid') divergence[cells[1]] -= flux;
  }
  return divergence;
}

function dot(x: Float64Array, y: Float64Array): number {
  return x.reduce((sum, value, index) => sum + value * y[index], 0);
}

export function rmsDivergence(flow: Flow): number {
  const divergence = divergenceOf(flow, facesOf(flow), (face) => face.value);
  const fluid = divergence.filter((_, cell) => !flow.solid?.[cell] && !flow.air?.[cell]);
  return Math.sqrt(dot(fluid, fluid) / fluid.length);
}

function gradientOn({ cells, kinds, conductance }: Face, pressure: Float64Array): number {
  const [low, high] = cells.map((cell, end) => (kinds[end] === 'fluid' ? pressure[cell] : 0));
  return conductance * (high - low);
}

/** By conjugate gradients, which from 0 find the pressure with zero mean where its level is free. */
function pressureOf(flow: Flow, faces: Face[]): Float64Array {
  let residual = divergenceOf(flow, faces, (face) => -face.value);
  let [pressure, direction] = [residual.map(() => 0), residual];
  const goal = 1e-14 * dot(residual, residual);
  for (let step = 0, size = dot(residual, residual); size > goal; step++) {
    if (step > 10 * residual.length) throw new Error('The flow has no projection: it fills a closed region.');
    const image = divergenceOf(flow, faces, (face) => -gradientOn(face, direction));
    const [alpha, lastSize] = [size / dot(direction, image), size];
    pressure = pressure.map((value, cell) => value + alpha * direction[cell]);
    residual = residual.map((value, cell) => value - alpha * image[cell]);
    size = dot(residual, residual);
    direction = direction.map((value, cell) => residual[cell] + (size / lastSize) * value);
  }
  return pressure;
}

function correctedCell(flow: Flow, faces: Face[], pressure: Float64Array, axis: number, cell: number): number {
  const value = flow.velocity[axis][cell];
  const own = faces.filter((face) => face.axis === axis && face.cells.includes(cell));
  const pair = [0, 1].map((end) => own.find((face) => face.cells[end] === cell)!);
  if (flow.solid?.[cell]) return flow.solidVelocity?.[axis][cell] ?? 0;
  if (flow.air?.[cell] || pair.some((face) => face.kinds.includes('inflow'))) return value;
  const open = pair.filter((face) => !face.blocked);
  if (open.length === 0) return (pair[0].value + pair[1].value) / 2;
  return open.reduce((rest, face) => rest - gradientOn(face, pressure) / open.length, value);
}

export function projectOnHost(flow: Flow): { velocity: number[][]; pressure: Float64Array } {
  const faces = facesOf(flow);
  const pressure = pressureOf(flow, faces);
  const velocity = flow.velocity.map((values, axis) =>
    flow.layout === 'staggered'
      ? faces.filter((face) => face.axis === axis).map((face) => face.value - gradientOn(face, pressure))
      : Array.from(values, (_, cell) => correctedCell(flow, faces, pressure, axis, cell)),
  );
  return { velocity, pressure };
}
