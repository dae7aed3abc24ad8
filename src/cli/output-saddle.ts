/** What the output files show of a Stokes flow or a poroelastic solid. */
import type { CellFields } from '../io/fields.ts';
import type { SaddleProblem } from '../problem/saddle/types.ts';
import type { SaddleFields } from '../saddle/types.ts';

export interface SaddleOutput {
  /** For a .npz file. */
  arrays: [name: string, values: Float64Array][];
  /** For a .vti file. */
  cellData: CellFields['fields'];
  /** For a .png file: a flow's speed, or a solid's pore pressure. */
  picture(): [values: Float64Array, label: string];
}

export function componentsOf({ u, v, w }: SaddleFields): Float64Array[] {
  return w ? [u, v, w] : [u, v];
}

export function saddleOutput({ equation }: SaddleProblem, fields: SaddleFields): SaddleOutput {
  const { u, v, w, p } = fields;
  const flows = equation === 'stokes';
  return {
    arrays: Object.entries(fields),
    cellData: { [flows ? 'velocity' : 'displacement']: componentsOf(fields), p },
    picture: () => (flows ? [u.map((_, cell) => Math.hypot(u[cell], v[cell], w?.[cell] ?? 0)), 'speed'] : [p, 'p']),
  };
}
