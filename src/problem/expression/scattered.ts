/** Evaluates a program at scattered points, a strip of them at a time, with one register for each step. */
import type { Formula, ScatteredPoints } from '../checked.ts';
import { kernels } from './kernels.ts';
import type { Program } from './program.ts';

const STRIP_WIDTH = 256;

/** For each variable but t: its array, its place in a point's entries, and how many entries a point has there. */
const layouts: Record<string, readonly [keyof ScatteredPoints, offset: number, stride: number]> = {
  x: ['positions', 0, 3],
  y: ['positions', 1, 3],
  z: ['positions', 2, 3],
  nx: ['normals', 0, 3],
  ny: ['normals', 1, 3],
  nz: ['normals', 2, 3],
  kappa: ['curvatures', 0, 1],
};

type Task = (width: number, start: number, points: ScatteredPoints, time: number) => void;

function loader(variable: string, out: Float64Array): Task {
  if (variable === 't') return (width, _start, _points, time) => out.fill(time, 0, width);
  const [key, offset, stride] = layouts[variable];
  return (width, start, points) => {
    const source = points[key];
    if (!source) throw new Error(`An expression in ${variable} needs points with ${key}.`);
    for (let i = 0; i < width; i++) out[i] = source[offset + stride * (start + i)];
  };
}

/** The registers are made once, so a call with few points is cheap too. */
export function scatteredEvaluator(program: Program): Formula['evaluateAt'] {
  const registers = program.map((step) => new Float64Array(STRIP_WIDTH).fill(step.kind === 'number' ? step.value : 0));
  const tasks = program.flatMap((step, position): Task[] => {
    const out = registers[position];
    if (step.kind === 'number') return [];
    if (step.kind === 'variable') return [loader(step.name, out)];
    const kernel = kernels[step.operation];
    const operands = step.operands.map((operand) => registers[operand]);
    return [(width) => kernel(out, width, operands)];
  });
  const result = registers[program.length - 1];

  return (points, time = 0) => {
    const values = new Float64Array(points.positions.length / 3);
    for (let start = 0; start < values.length; start += STRIP_WIDTH) {
      const width = Math.min(STRIP_WIDTH, values.length - start);
      for (const task of tasks) task(width, start, points, time);
      values.set(result.subarray(0, width), start);
    }
    return values;
  };
}
