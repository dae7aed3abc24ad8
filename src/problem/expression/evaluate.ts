/**
 * Evaluates a program on a lattice, a row of x at a time, with one register for each step. A step runs only as often
 * as its coordinates require: in sin(x)*sin(y)*sin(z), only the products are computed at every point.
 */
import type { Lattice } from '../checked.ts';
import { kernels } from './kernels.ts';
import type { Program } from './program.ts';

/** Longer rows are cut into strips, which keeps the registers in cache and their size independent of the grid. */
const STRIP_WIDTH = 512;

const X = 1;
const Y = 2;
const Z = 4;
const axisBits = new Map([
  ['x', X],
  ['y', Y],
  ['z', Z],
]);

type Task = (width: number) => void;

interface Plan {
  /** Registers for the caller to fill: x for a strip, and the first entry of y and z. */
  readonly coordinates: Readonly<Record<string, Float64Array>>;
  readonly perStrip: Task[];
  readonly perPlane: Task[];
  readonly perRow: Task[];
  readonly result: Float64Array;
}

/** For each step, the bits of the axes along which its value changes. */
function dependencies(program: Program): number[] {
  const axes: number[] = [];
  for (const step of program) {
    if (step.kind === 'number') axes.push(0);
    else if (step.kind === 'operation') axes.push(step.operands.reduce((bits, operand) => bits | axes[operand], 0));
    else if (axisBits.has(step.name)) axes.push(axisBits.get(step.name)!);
    else throw new Error(`The variable ${step.name} must be bound before evaluation.`);
  }
  return axes;
}

/** The steps that need a whole row: the result, those that vary with x, and their operands. */
function rowSteps(program: Program, axes: readonly number[]): Set<number> {
  const wide = new Set([program.length - 1]);
  program.forEach((step, position) => {
    if (!(axes[position] & X)) return;
    wide.add(position);
    if (step.kind === 'operation') step.operands.forEach((operand) => wide.add(operand));
  });
  return wide;
}

function plan(program: Program, stripWidth: number): Plan {
  const axes = dependencies(program);
  const wide = rowSteps(program, axes);
  const registers = program.map((_, position) => new Float64Array(wide.has(position) ? stripWidth : 1));
  const coordinates: Record<string, Float64Array> = {
    x: new Float64Array(stripWidth),
    y: new Float64Array(1),
    z: new Float64Array(1),
  };
  const [perStrip, perPlane, perRow]: Task[][] = [[], [], []];

  program.forEach((step, position) => {
    const out = registers[position];
    const alongX = (axes[position] & X) !== 0;
    const tasks = axes[position] & Y ? perRow : axes[position] & Z ? perPlane : perStrip;
    if (step.kind === 'number') {
      out.fill(step.value);
      return;
    }
    if (step.kind === 'variable') {
      coordinates[step.name] = out;
    } else {
      const kernel = kernels[step.operation];
      const operands = step.operands.map((operand) => registers[operand]);
      tasks.push((width) => kernel(out, alongX ? width : 1, operands));
    }
    if (!alongX && wide.has(position)) tasks.push(() => out.fill(out[0]));
  });
  return { coordinates, perStrip, perPlane, perRow, result: registers[program.length - 1] };
}

/** Fills and returns `values`. Every variable but x, y and z must have been bound. */
export function evaluateOnLattice(program: Program, points: Lattice, values: Float64Array): Float64Array {
  const { counts, first, spacing } = points;
  const [nx, ny, nz] = counts;
  const { coordinates, perStrip, perPlane, perRow, result } = plan(program, Math.min(nx, STRIP_WIDTH));
  const { x, y, z } = coordinates;

  for (let start = 0; start < nx; start += STRIP_WIDTH) {
    const width = Math.min(STRIP_WIDTH, nx - start);
    const row = result.subarray(0, width);
    for (let i = 0; i < width; i++) x[i] = first[0] + (start + i) * spacing[0];
    for (const task of perStrip) task(width);
    for (let k = 0; k < nz; k++) {
      z[0] = first[2] + k * spacing[2];
      for (const task of perPlane) task(width);
      for (let j = 0; j < ny; j++) {
        y[0] = first[1] + j * spacing[1];
        for (const task of perRow) task(width);
        values.set(row, start + nx * (j + ny * k));
      }
    }
  }
  return values;
}
