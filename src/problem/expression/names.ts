/** The functions of the language, and what to say about a name that it lacks. */
import { didYouMean } from '../nearest.ts';
import { counted, listed, quote } from '../wording.ts';
import type { Operation } from './kernels.ts';

export interface Signature {
  readonly operation: Operation;
  readonly arity: number;
  /** Whether it takes any number of further arguments. */
  readonly variadic: boolean;
}

function signatures(arity: number, variadic: boolean, operations: Operation[]): [string, Signature][] {
  return operations.map((operation) => [operation, { operation, arity, variadic }]);
}

export const functions: ReadonlyMap<string, Signature> = new Map([
  ...signatures(1, false, ['sin', 'cos', 'tan', 'asin', 'acos', 'atan', 'sinh', 'cosh', 'tanh']),
  ...signatures(1, false, ['exp', 'log', 'sqrt', 'abs', 'sign', 'floor']),
  ...signatures(2, false, ['atan2', 'pow']),
  ...signatures(2, true, ['min', 'max']),
  ...signatures(1, true, ['hypot']),
]);

export const surfaceVariables: readonly string[] = ['nx', 'ny', 'nz', 'kappa'];

/** Names from other notations, for which the nearest spelling would mislead. */
const translations = new Map([
  ['e', 'exp(1)'],
  ['π', 'pi'],
  ['ln', 'log(a)'],
  ['log10', 'log(a)/log(10)'],
  ['log2', 'log(a)/log(2)'],
  ['ceil', '-floor(-a)'],
  ['round', 'floor(a + 0.5)'],
  ['mod', 'a - b*floor(a/b)'],
  ['if', 'condition ? a : b'],
  ['where', 'condition ? a : b'],
  ['and', '&&'],
  ['or', '||'],
  ['not', '!'],
  ['true', '1'],
  ['false', '0'],
]);

export function translationOf(name: string): string | undefined {
  const translation = translations.get(name.toLowerCase());
  return translation && `Write ${translation} in its place.`;
}

export function unknownName(name: string, called: boolean, variables: readonly string[]): string {
  if (surfaceVariables.includes(name)) {
    const places = 'interface.jump, interface.fluxJump and the dirichlet, neumann or robin of a body';
    return `${name} has a value only on an interface or a body. It is allowed in ${places}.`;
  }
  const [kind, known] = called ? ['function', [...functions.keys()]] : ['name', [...variables, 'pi']];
  const cure = translationOf(name) ?? `${didYouMean(name, known)}The ${kind}s are ${listed(known, 'and')}.`;
  return `unknown ${kind} ${quote(name)}. ${cure}`;
}

/** Undefined if `count` arguments suit the function. */
export function wrongArity({ operation, arity, variadic }: Signature, count: number): string | undefined {
  if (count === arity || (variadic && count > arity)) return undefined;
  return `${operation} takes ${variadic ? 'at least ' : ''}${counted(arity, 'argument')}, but has ${count}.`;
}
