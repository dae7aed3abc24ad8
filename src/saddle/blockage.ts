/** The uniform drive of a sample, and whether any path lets it move the fluid across. */
import type { CheckedHostField, Triple } from '../problem/checked.ts';
import { axisNames, indicesOf } from '../problem/grid.ts';
import type { Fluid } from './fluid.ts';
import { forEachOnSide } from './sampling.ts';
import { forEachIndex, lengthUnit, type Shape } from './shape.ts';

/** Of the work along one crossing of the box: less than this round a loop is rounding. */
const LEAST_WORK = 1e-12;

export interface Blockage {
  readonly warning: string;
  /** The solution, in the layout and the units of the kernels, if the fluid is at rest. */
  readonly rest: Float64Array | undefined;
}

function constantOf(field: CheckedHostField | undefined): number {
  return field?.kind === 'constant' ? field.value : NaN;
}

/** The force less the mean gradient of p, along the axes that the fluid can cross, if nothing else drives it. */
export function driveOf({ problem: { grid, force, periodic, walls, pores }, axes }: Shape): number[] | undefined {
  const open = walls.filter(({ kind }) => kind === 'open');
  const atRest = walls.every(({ vector }) => vector.every((field) => constantOf(field) === 0));
  const facing = open.length === 0 || (open.length === 2 && open[0].axis === open[1].axis);
  const constants = [...force, ...open.map(({ pressure }) => pressure)].map(constantOf);
  if (pores || !atRest || !facing || constants.some(Number.isNaN)) return undefined;
  const [inlet, outlet] = constants.slice(grid.dimension);
  return axes.map((axis) => {
    if (axis === open[0]?.axis) return constants[axis] + (inlet - outlet) / (grid.max[axis] - grid.min[axis]);
    return periodic[axis] ? constants[axis] : 0;
  });
}

/**
 * By site, the head p − force·x of a fluid at rest, less a constant. It is given on open sides, and is the same
 * throughout a pore, except that it jumps by the drive times the box's length where the pore crosses a periodic side.
 * If a cell is reached with two different heads, the drive does work round a path, and there is no such state.
 */
function headsAtRest(shape: Shape, fluid: Fluid, drive: readonly number[]): Float64Array | undefined {
  const { cells, axes, problem } = shape;
  const work = axes.map((axis) => drive[axis] * cells[axis] * problem.grid.spacing[axis]);
  const rounding = LEAST_WORK * Math.min(...work.map((along) => Math.abs(along) || Infinity));
  const heads = new Float64Array(shape.stride).fill(NaN);
  const queue = new Int32Array(shape.cellCount);
  let [head, tail, hasPath] = [0, 0, false];

  function reach(site: number, value: number): void {
    if (fluid.isSolidSite(site)) return;
    if (Number.isNaN(heads[site])) heads[(queue[tail++] = site)] = value;
    else hasPath ||= Math.abs(heads[site] - value) > rounding;
  }
  function spread(): void {
    for (; head < tail && !hasPath; head++) {
      const at = indicesOf(shape.sites, queue[head]);
      for (const axis of axes) {
        for (const step of [-1, 1]) {
          const leaves = at[axis] + step < 0 || at[axis] + step === cells[axis];
          if (leaves && !problem.periodic[axis]) continue;
          reach(shape.slot(0, at, axis, step), heads[queue[head]] + (leaves ? step * work[axis] : 0));
        }
      }
    }
  }

  for (const wall of problem.walls.filter(({ kind }) => kind === 'open')) {
    forEachOnSide(shape, shape.dimension, wall, (at) => reach(shape.slot(0, at), -wall.end * work[wall.axis]));
  }
  // An open side has one pressure all along it, so a drive along it moves whatever fluid touches it.
  if (tail > 0 && axes.some((axis) => problem.periodic[axis] && drive[axis] !== 0)) return undefined;
  spread();
  forEachIndex(cells, (at) => {
    if (hasPath || !Number.isNaN(heads[shape.slot(0, at)])) return;
    reach(shape.slot(0, at), 0);
    spread();
  });
  return hasPath ? undefined : heads;
}

function restFrom(shape: Shape, fluid: Fluid, heads: Float64Array): Float64Array | undefined {
  const { grid, walls, mu, periodic } = shape.problem;
  const force = shape.problem.force.map(constantOf);
  const inlet = walls.find(({ kind, end }) => kind === 'open' && end === 0);
  // Gravity along an open side drives fluid in and out of that one side.
  if (inlet && force.some((part, axis) => part !== 0 && axis !== inlet.axis && !periodic[axis])) return undefined;
  const level = inlet ? constantOf(inlet.pressure) : 0;
  const riseTo = (at: Triple): number =>
    force.reduce((sum, part, axis) => sum + part * (at[axis] + 0.5) * grid.spacing[axis], 0);
  const x = new Float64Array(shape.length);
  forEachIndex(shape.cells, (at) => {
    const pressure = fluid.isSolid(at) ? 0 : level + heads[shape.slot(0, at)] + riseTo(at);
    x[shape.slot(shape.dimension, at)] = (pressure * lengthUnit(shape.problem)) / mu;
  });
  return x;
}

/** Nothing, unless the sample has a uniform drive and no path along it. */
export function blockageOf(shape: Shape, fluid: Fluid): Blockage | undefined {
  const drive = driveOf(shape) ?? [];
  const driven = shape.axes.filter((axis) => drive[axis]);
  const heads = fluid.hasSolids && driven.length > 0 && headsAtRest(shape, fluid, drive);
  if (!heads) return undefined;
  const sides = driven.map((axis) => `${axisNames[axis]}Min to ${axisNames[axis]}Max`).join(' or ');
  const wraps = driven.some((axis) => shape.problem.periodic[axis]);
  const warning =
    `No path of open cells joins ${sides}${wraps ? ' and wraps round along the drive' : ''}, so the permeability is 0. ` +
    'Check that solid is 0 in the pores and not in the grains, that the drive is along the axis you mean, and that ' +
    'the throats are at least a cell wide: cells that meet only at an edge or a corner are not joined.';
  return { warning, rest: restFrom(shape, fluid, heads) };
}
