/** Expressions and functions as fields: the variables that they may use, and how they are evaluated. */
import { unsupported } from './check-values.ts';
import type { Formula } from './checked.ts';
import { evaluateOnLattice } from './expression/evaluate.ts';
import { surfaceVariables } from './expression/names.ts';
import { parseExpression } from './expression/parse.ts';
import { bind, usesVariable, type Program } from './expression/program.ts';
import { scatteredEvaluator } from './expression/scattered.ts';
import { axisNames } from './grid.ts';
import { sampleFunction, sampleFunctionAt, type UserFunction } from './sample-function.ts';
import { allocateSamples, type Rule } from './sample.ts';

/** How a problem uses a field. */
export interface Scope {
  /** What its values must be. By default finite. */
  readonly rule?: Rule;
  /**
   * In a run in time, whether the field may change. The matrix is set up once, so only what goes into the right-hand
   * side may. Left out, t is 0.
   */
  readonly time?: 'steady' | 'varying';
  /** Whether it lives on an interface or a body. */
  readonly onSurface?: boolean;
}

/** Parses an expression, and puts in the variables that are always 0. */
export function checkExpression(name: string, text: string, dimension: number, { time, onSurface }: Scope): Program {
  const program = parseExpression(name, text, [...axisNames, 't', ...(onSurface ? surfaceVariables : [])]);
  if (time === 'steady' && usesVariable(program, 't')) {
    const cure = 'Remove t. It may be used in source, exact, jumps and boundary values.';
    throw unsupported(name, 'coefficients or shapes that change with time', cure);
  }
  const zeros = axisNames.slice(dimension).flatMap((axis) => [axis, `n${axis}`]);
  if (time !== 'varying') zeros.push('t');
  return bind(program, new Map(zeros.map((variable) => [variable, 0])));
}

export function expressionFormula(name: string, program: Program): Formula {
  let evaluator: Formula['evaluateAt'] | undefined;
  return {
    kind: 'formula',
    definition: program,
    dependsOnTime: usesVariable(program, 't'),
    namesCurvature: usesVariable(program, 'kappa'),
    evaluate: (points, time = 0) =>
      evaluateOnLattice(bind(program, new Map([['t', time]])), points, allocateSamples(name, points)),
    evaluateAt: (points, time) => (evaluator ??= scatteredEvaluator(program))(points, time),
  };
}

export function functionFormula(name: string, valueAt: UserFunction, dimension: number, scope: Scope): Formula {
  const dependsOnTime = scope.time === 'varying';
  return {
    kind: 'formula',
    definition: valueAt,
    dependsOnTime,
    namesCurvature: false,
    evaluate: (points, time) => sampleFunction(name, valueAt, points, dependsOnTime ? time : 0),
    evaluateAt(points, time) {
      const given = scope.onSurface ? points : { positions: points.positions };
      return sampleFunctionAt(name, valueAt, given, dimension, dependsOnTime ? time : 0);
    },
  };
}
