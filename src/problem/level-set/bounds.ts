/** Runs a program on intervals, to bound an expression over a box. */
import type { Program, Step } from '../expression/program.ts';
import { axisNames } from '../grid.ts';
import { anglesAcrossCut, type Bounds, boundsOf, finiteOrAny, hull } from './interval.ts';

/** Each time that the two sides of a branch cut are followed apart, the work may double. */
const MOST_FORKS = 3;

export const coordinateNames: readonly string[] = [...axisNames, 't'];

const TWO: Bounds = [2, 2];

function isSquare(step: Step): boolean {
  return step.kind === 'operation' && step.operation === '*' && step.operands[0] === step.operands[1];
}

/** The program may have no variables but x, y, z and t, for which the corners have entries in that order. */
export function boundsOver(program: Program, min: readonly number[], max: readonly number[]): Bounds {
  const results: Bounds[] = [];
  const run = (start: number, forks: number): Bounds => {
    for (let position = start; position < program.length; position++) {
      const step = program[position];
      if (step.kind === 'number') {
        results[position] = finiteOrAny([step.value, step.value]);
      } else if (step.kind === 'variable') {
        const axis = coordinateNames.indexOf(step.name);
        results[position] = finiteOrAny([min[axis], max[axis]]);
      } else {
        const operands = step.operands.map((operand) => results[operand]);
        const branches = step.operation === 'atan2' && forks < MOST_FORKS && anglesAcrossCut(operands);
        if (branches) {
          const [below, above] = branches.map((branch) => {
            results[position] = branch;
            return run(position + 1, forks + 1);
          });
          return hull(below, above);
        }
        results[position] = isSquare(step) ? boundsOf('^', [operands[0], TWO]) : boundsOf(step.operation, operands);
      }
    }
    return results[program.length - 1];
  };
  return run(0, 0);
}

export function signOf(bounds: Bounds): -1 | 0 | 1 {
  return !bounds ? 0 : bounds[0] > 0 ? 1 : bounds[1] < 0 ? -1 : 0;
}
