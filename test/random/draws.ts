/** Random numbers, fields and shapes for the problems to be made of. */
import { integer, uniform, type Random } from '../../src/study/random.ts';

export const AXES = ['x', 'y', 'z'] as const;

export const pick = <Item>(random: Random, items: readonly Item[]): Item => items[integer(random, 0, items.length - 1)];
export const logUniform = (random: Random, low: number, high: number): number => low * (high / low) ** random();
export const product = (factors: readonly number[]): number => factors.reduce((all, factor) => all * factor, 1);

export function noise(random: Random, count: number, low: number, high: number): Float64Array {
  return Float64Array.from({ length: count }, () => uniform(random, low, high));
}

/** i, j and k of an entry of an array that has x fastest. */
export function indicesOf(counts: readonly number[], entry: number): number[] {
  return counts.map((count, axis) => Math.floor(entry / product(counts.slice(0, axis))) % count);
}

/** For each axis, the first cell of a box and the one after its last. */
export function cellBox(random: Random, cells: readonly number[], share: number): number[][] {
  return cells.map((count) => {
    const first = integer(random, 0, count - 1);
    return [first, Math.min(count, first + integer(random, 1, Math.ceil(count * share)))];
  });
}

/** 1 in scattered cells, in a slab across the grid, or in a few boxes. */
export function pattern(random: Random, cells: readonly number[]): Float64Array {
  const marks = new Float64Array(product(cells));
  const [form, density] = [pick(random, ['scattered', 'slab', 'boxes']), uniform(random, 0.05, 0.6)];
  if (form === 'scattered') return marks.map(() => Number(random() < density));
  const first = pick(random, [0, Math.floor(0.3 * cells[0])]);
  const boxes =
    form === 'slab'
      ? [[[first, first + Math.ceil(density * cells[0])]]]
      : Array.from({ length: integer(random, 1, 6) }, () => cellBox(random, cells, 0.7));
  return marks.map((_, cell) => {
    const place = indicesOf(cells, cell);
    return Number(boxes.some((box) => box.every(([low, high], axis) => low <= place[axis] && place[axis] < high)));
  });
}

/** An ellipsoid a few cells across. It may cross a wall, but keeps clear of a periodic seam. */
export function ellipsoid(random: Random, max: readonly number[], periodic: readonly boolean[]): string {
  const terms = max.map((length, axis) => {
    const reach = periodic[axis] || random() < 0.7 ? 0.05 : 0.4;
    const [centre, radius] = [uniform(random, 0.5 - reach, 0.5 + reach), uniform(random, 0.2, 0.33)];
    return `(${AXES[axis]} - ${centre * length})/${radius * length}`;
  });
  return `hypot(${terms.join(', ')}) - 1`;
}

/** A flow of one sign along each axis, and linear across it. It has no divergence. */
export function shearFlow(random: Random, max: readonly number[], speeds: readonly number[]): (number | string)[] {
  return speeds.map((speed, axis) => {
    const across = (axis + 1) % max.length;
    if (across === axis || speed === 0 || random() < 0.5) return speed;
    return `${speed}*(1 - ${uniform(random, 0, 0.9) / max[across]}*${AXES[across]})`;
  });
}

/** Face arrays of the flow (∂ψ/∂y, −∂ψ/∂x). ψ is 0 on the sides and round the solids, so no flow crosses them. */
export function vortexFlow(random: Random, cells: number[], max: number[], speed: number, solid?: Float64Array) {
  const waves = [integer(random, 1, 2), integer(random, 1, 2)];
  const amplitude = (speed * Math.min(max[0] / waves[0], max[1] / waves[1])) / Math.PI;
  const psi = (i: number, j: number, k: number): number => {
    if (i % cells[0] === 0 || j % cells[1] === 0) return 0;
    const cell = i + cells[0] * (j + cells[1] * k);
    if ([0, 1, cells[0], cells[0] + 1].some((back) => solid?.[cell - back])) return 0;
    return amplitude * Math.sin((Math.PI * waves[0] * i) / cells[0]) * Math.sin((Math.PI * waves[1] * j) / cells[1]);
  };
  return cells.map((count, axis) => {
    const faces = cells.with(axis, count + 1);
    return new Float64Array(product(faces)).map((_, face) => {
      const [i, j, k = 0] = indicesOf(faces, face);
      if (axis === 0) return ((psi(i, j + 1, k) - psi(i, j, k)) * cells[1]) / max[1];
      return axis === 1 ? ((psi(i, j, k) - psi(i + 1, j, k)) * cells[0]) / max[0] : 0;
    });
  });
}
