/** The box of one level and its operator for β = 1; the host's side of shaders/common/shape.wgsl. */
import type { UniformValues } from '../gpu/uniforms.ts';

export interface Axis {
  readonly cells: number;
  /** False for a single cell, which has nothing to exchange with itself. */
  readonly periodic: boolean;
  /** Between two full cells. */
  readonly conductance: number;
  /** Of the last cell, in full widths. */
  readonly lastWidth: number;
  /** Beyond the low and the high face of the box, in full widths: 0 holds u, and Infinity lets nothing through. */
  readonly wallResistance: readonly [number, number];
}

export interface Shape {
  readonly axes: readonly Axis[];
  /** Of a full cell. */
  readonly sigma: number;
}

const STRIP = 8;

export function cellsOf(shape: Shape): number[] {
  return shape.axes.map((axis) => axis.cells);
}

export function product(factors: readonly number[]): number {
  return factors.reduce((result, factor) => result * factor, 1);
}

export function stripsOf(cells: readonly number[]): number {
  return Math.ceil(cells[0] / STRIP);
}

/** Where the cell with this index, x fastest, lies in a vector. */
export function slotOf([nx]: readonly number[], cell: number): number {
  const [row, i] = [Math.floor(cell / nx), cell % nx];
  return 4 * ((2 * row + (i & 1)) * Math.ceil(nx / STRIP) + (i >> 3)) + ((i >> 1) & 3);
}

/** The length of a vector on a box. */
export function slotsOf(cells: readonly number[]): number {
  return STRIP * stripsOf(cells) * cells[1] * cells[2];
}

/**
 * The axes along which the next level pairs cells. A point smoother leaves the error smooth only along the strongly
 * coupled ones, so flat cells are coarsened across their thickness until they are nearly cubes.
 */
export function pairingOf({ axes }: Shape): boolean[] {
  const strongest = Math.max(...axes.map((axis) => (axis.cells > 1 ? axis.conductance : 0)));
  return axes.map((axis) => axis.cells > 1 && axis.conductance >= 0.45 * strongest);
}

/** Restriction sums, so a coarse row is the equation times the volume of its cell. */
export function coarsen(shape: Shape): Shape {
  const pairing = pairingOf(shape);
  const volume = product(pairing.map((paired) => (paired ? 2 : 1)));
  const axes = shape.axes.map((axis, index): Axis => {
    if (!pairing[index]) return { ...axis, conductance: axis.conductance * volume };
    const cells = Math.ceil(axis.cells / 2);
    return {
      cells,
      periodic: axis.periodic && cells > 1,
      conductance: (axis.conductance * volume) / 4,
      lastWidth: (axis.lastWidth + 1 - (axis.cells % 2)) / 2,
      wallResistance: [axis.wallResistance[0] / 2, axis.wallResistance[1] / 2],
    };
  });
  return { axes, sigma: shape.sigma * volume };
}

/** From the centre of the cell at one end of an axis to where the wall's value holds, in full widths. */
function wallDistance(axis: Axis, end: number): number {
  return axis.wallResistance[end] + (end === 1 || axis.cells === 1 ? axis.lastWidth : 1) / 2;
}

export function wallConductance(axis: Axis, end: number): number {
  return axis.conductance / wallDistance(axis, end);
}

/** Without the σ and the walls that give a cell a row sum of at most `weakRowSum`. */
export function withoutWeakRowSums({ axes, sigma }: Shape, weakRowSum: number): Shape {
  const resistance = (axis: Axis, end: number): number =>
    wallConductance(axis, end) > weakRowSum ? axis.wallResistance[end] : Infinity;
  return {
    axes: axes.map((axis) => ({ ...axis, wallResistance: [resistance(axis, 0), resistance(axis, 1)] })),
    sigma: sigma > weakRowSum ? sigma : 0,
  };
}

/** How much further from a wall the coarse cell's centre is than the fine cell's. */
export function wallStretch(shape: Shape, axis: number, end: number): number {
  const fine = shape.axes[axis];
  if (!pairingOf(shape)[axis] || fine.wallResistance[end] === Infinity) return 1;
  return (2 * wallDistance(coarsen(shape).axes[axis], end)) / wallDistance(fine, end);
}

/** What is added to red or black for each dispatch of a half-sweep; see shaders/cycle/smooth.wgsl. */
export function seamColours({ axes }: Shape): number[] {
  const [x, y, z] = axes.map((axis) => axis.periodic && axis.cells % 2 === 1);
  return [0, 2, 4, 6].filter((bits) => (x || bits < 4) && (y || z || bits % 4 === 0));
}

/** Whether red and black alone cannot colour the box. */
export function hasSeam(shape: Shape): boolean {
  return seamColours(shape).length > 1;
}

export function shapeUniform(shape: Shape, vectorLength = 0): UniformValues {
  const { axes, sigma } = shape;
  const cells = cellsOf(shape);
  return {
    cells,
    strips: stripsOf(cells),
    slots: slotsOf(cells),
    periodic: axes.map((axis) => axis.periodic),
    pairing: pairingOf(shape),
    vectorLength,
    sigma,
    lastWidth: axes.map((axis) => axis.lastWidth),
    conductance: axes.map((axis) => (axis.cells > 1 ? axis.conductance : 0)),
    lowWall: axes.map((axis) => wallConductance(axis, 0)),
    highWall: axes.map((axis) => wallConductance(axis, 1)),
  };
}
