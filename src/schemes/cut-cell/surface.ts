/** The data on a body or an interface, at its panels. */
import { OUTSIDE } from '../../geometry/box.ts';
import { curvaturesOf } from '../../geometry/curvature.ts';
import type { CheckedHostField, CheckedProblem } from '../../problem/checked.ts';
import { checkSamplesAt, sampleAt } from '../../problem/sample.ts';
import { cellVolume } from '../../geometry/surface.ts';
import type { Layout } from './faces.ts';
import { checkRobin } from './walls.ts';

/** The two conditions of an interface: [u], and what the outflows of its sides add up to, [β ∂u/∂n]·area/volume. */
export interface Jumps {
  readonly values: Float64Array;
  readonly outflows: Float64Array;
}

export type Surface = {
  /** From inside to outside on an interface, but into a body. */
  readonly normals: Float64Array;
} & (
  | { readonly kind: 'interface'; jumps(time: number): Jumps }
  | { readonly kind: 'body'; readonly a: Float64Array; readonly b: Float64Array; values(time: number): Float64Array }
);

export function surfaceOf(problem: CheckedProblem, { grid, cut }: Layout): Surface {
  const { positions, areas, pieces } = cut.panels;
  const turn = (vectors: Float64Array): Float64Array => (problem.body ? vectors.map((part) => 0 - part) : vectors);
  const normals = turn(cut.panels.normals);
  let curvatures: Float64Array | undefined;
  const points = {
    positions,
    normals,
    // It takes dozens of values of φ at each panel, so it waits until a field reads it.
    get curvatures(): Float64Array {
      return (curvatures ??= turn(curvaturesOf(cut)));
    },
  };
  const atPanels = (field: CheckedHostField, time = 0): Float64Array => {
    const samples = checkSamplesAt(field.name, sampleAt(field, points, grid, time), 'finite', points, grid);
    return typeof samples === 'number' ? new Float64Array(areas.length).fill(samples) : samples;
  };

  if (problem.body) {
    const { value } = problem.body;
    const [a, b] = [atPanels(problem.body.a), atPanels(problem.body.b)];
    checkRobin(cut, problem.body.a.name, a, b, pieces[OUTSIDE]);
    return { kind: 'body', normals, a, b, values: (time) => atPanels(value, time) };
  }
  if (!problem.interface) throw new Error('The problem has neither a body nor an interface.');
  const { jump, fluxJump } = problem.interface;
  const volume = cellVolume(grid);
  const jumps = (time: number): Jumps => ({
    values: atPanels(jump, time),
    outflows: atPanels(fluxJump, time).map((flux, panel) => flux * (areas[panel] / volume)),
  });
  return { kind: 'interface', normals, jumps };
}
