/** How far a method's values on the surface are from a case's exact ones. */
import type { InterfaceValues, Report } from '../../src/index.ts';
import { checkExpression, expressionFormula } from '../../src/problem/formula.ts';
import type { Case, Side } from './cases.ts';

/** Largest errors. `inside` and `outside` are those of ∂u/∂n; `trace` and `gradient` those of u and ∇u on either side. */
export type Errors = Record<'u' | 'inside' | 'outside' | 'trace' | 'gradient', number>;

export function evaluate(expression: string | number, positions: Float64Array): Float64Array {
  return expressionFormula('exact', checkExpression('exact', String(expression), 3, {})).evaluateAt({ positions });
}

function sideErrors(
  { positions, normals }: InterfaceValues,
  found?: InterfaceValues['outside'],
  side?: Side,
): number[] {
  if (!found || !side) return [0, 0, 0];
  const gradient = side.gradient.map((part) => evaluate(part, positions));
  let [slope, trace, vector] = [0, 0, 0];
  evaluate(side.u, positions).forEach((u, point) => {
    const along = gradient.reduce((sum, part, axis) => sum + part[point] * normals[3 * point + axis], 0);
    slope = Math.max(slope, Math.abs(found.normalDerivatives[point] - along));
    trace = Math.max(trace, Math.abs(found.values[point] - u));
    vector = Math.max(
      vector,
      ...gradient.map((part, axis) => Math.abs(found.gradients[3 * point + axis] - part[point])),
    );
  });
  return [slope, trace, vector];
}

export function errorsOf(given: Case, report: Report, surface: InterfaceValues): Errors {
  const inside = sideErrors(surface, surface.inside, given.inside);
  const outside = sideErrors(surface, surface.outside, given.outside);
  const [trace, gradient] = [1, 2].map((kind) => Math.max(inside[kind], outside[kind]));
  return { u: report.error!.max, inside: inside[0], outside: outside[0], trace, gradient };
}
