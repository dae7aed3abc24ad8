/** An expression as a flat list of steps, so that nothing after the parser recurses. */
import { kernels, type Operation } from './kernels.ts';

/** `operands` are the positions of earlier steps. */
export type Step =
  | { readonly kind: 'number'; readonly value: number }
  | { readonly kind: 'variable'; readonly name: string }
  | { readonly kind: 'operation'; readonly operation: Operation; readonly operands: readonly number[] };

/** The last step is the result. */
export type Program = readonly Step[];

/** Gives some variables their values, and works out every step that then depends on no variable. */
export function bind(program: Program, values: ReadonlyMap<string, number>): Program {
  const bound: Step[] = [];
  for (const step of program) {
    let value: number | undefined;
    if (step.kind === 'variable') value = values.get(step.name);
    if (step.kind === 'operation') {
      const operands = step.operands.map((position) => bound[position]);
      if (operands.every((operand) => operand.kind === 'number')) {
        const inputs = operands.map((operand) => Float64Array.of(operand.value));
        const out = new Float64Array(1);
        kernels[step.operation](out, 1, inputs);
        value = out[0];
      }
    }
    bound.push(value === undefined ? step : { kind: 'number', value });
  }
  return bound;
}

/** The value of a bound program, if no variable is left in it. */
export function constantValue(program: Program): number | undefined {
  const result = program[program.length - 1];
  return result.kind === 'number' ? result.value : undefined;
}

export function usesVariable(program: Program, name: string): boolean {
  return program.some((step) => step.kind === 'variable' && step.name === name);
}
