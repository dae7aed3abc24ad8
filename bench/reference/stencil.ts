/**
 * The plain-box discretisation in float64, written apart from the solver so that each checks the other.
 * The row of an open cell is
 *
 *     Σ links β_face (u − u_neighbour)/h²  +  Σ walls (conductance·u − inflow)/h  +  σu  =  source.
 */
import { invalidInput } from '../../src/errors.ts';
import type { BoundaryCondition, Field, Problem, SideName } from '../../src/problem/types.ts';

/** A field's value at a point, by the point's index. */
export type Samples = (index: number) => number;

/** Evenly spaced points, x fastest. */
interface Points {
  readonly cells: readonly number[];
  readonly firstCentre: readonly number[];
  readonly spacing: readonly number[];
}

/** The face of an open cell on a side of the box, where β ∂u/∂n = inflow − conductance·u. */
export interface WallFace {
  readonly cell: number;
  readonly axis: number;
  readonly end: 0 | 1;
  readonly conductance: number;
  readonly inflow: number;
}

/** Lists have three entries. An axis beyond `dimension` has one cell of width 1, centred on 0. */
export interface Stencil extends Points {
  readonly dimension: number;
  readonly cellCount: number;
  readonly strides: readonly number[];
  readonly periodic: readonly boolean[];
  /** 1 for a cell that takes part, 0 for a solid. */
  readonly open: Uint8Array;
  readonly beta: Samples;
  readonly sigma: Samples;
  readonly source: Samples;
  readonly walls: readonly WallFace[];
}

const AXES = ['x', 'y', 'z'] as const;

export function sideName(axis: number, end: 0 | 1): SideName {
  return `${AXES[axis]}${end ? 'Max' : 'Min'}`;
}

export function discretise(problem: Problem): Stencil {
  const { min, max } = problem.grid;
  const dimension = problem.grid.cells.length;
  const cells = AXES.map((_, axis) => problem.grid.cells[axis] ?? 1);
  const spacing = cells.map((count, axis) => ((max?.[axis] ?? 1) - (min?.[axis] ?? 0)) / count);
  const firstCentre = spacing.map((h, axis) => (axis < dimension ? (min?.[axis] ?? 0) + h / 2 : 0));
  const centres = { cells, spacing, firstCentre };
  const cellCount = cells[0] * cells[1] * cells[2];

  const open = new Uint8Array(cellCount).fill(1);
  if (problem.solid !== undefined) {
    const solid = sample(problem.solid, centres, 'solid');
    for (let cell = 0; cell < cellCount; cell++) if (solid(cell) !== 0) open[cell] = 0;
  }
  const interior = {
    ...centres,
    dimension,
    cellCount,
    strides: [1, cells[0], cells[0] * cells[1]],
    periodic: AXES.map((_, axis) => axis < dimension && conditionOn(problem, axis, 0) === 'periodic'),
    open,
    beta: sample(problem.beta ?? 1, centres, 'beta'),
    sigma: sample(problem.sigma ?? 0, centres, 'sigma'),
    source: sample(problem.source ?? 0, centres, 'source'),
  };
  const walls = problem.grid.cells.flatMap((_, axis) =>
    ([0, 1] as const).flatMap((end) =>
      wallFaces(interior, axis, end, conditionOn(problem, axis, end), problem.beta ?? 1),
    ),
  );
  return { ...interior, walls };
}

/**
 * Visits each face between two open cells, with the harmonic mean of their β. `upper` is the next cell along the
 * axis: across a periodic seam that is the first one, and on a periodic axis of one cell it is `lower` itself.
 */
export function forEachLink(
  { dimension, cells, strides, cellCount, periodic, open, beta }: Stencil,
  visit: (lower: number, upper: number, axis: number, faceBeta: number) => void,
): void {
  for (let axis = 0; axis < dimension; axis++) {
    const stride = strides[axis];
    const slab = stride * cells[axis];
    const linked = periodic[axis] ? slab : slab - stride;
    for (let start = 0; start < cellCount; start += slab) {
      for (let offset = 0; offset < linked; offset++) {
        const lower = start + offset;
        const upper = offset + stride < slab ? lower + stride : lower + stride - slab;
        if (open[lower] && open[upper]) visit(lower, upper, axis, 2 / (1 / beta(lower) + 1 / beta(upper)));
      }
    }
  }
}

function conditionOn({ boundary = {} }: Problem, axis: number, end: 0 | 1): BoundaryCondition {
  return boundary[sideName(axis, end)] ?? boundary[AXES[axis]] ?? boundary.default ?? { dirichlet: 0 };
}

/**
 * With the flux F = β_face·∂u/∂n, a·u_face + b·∂u/∂n = value and u_face = u + (h/2)·F/β give
 * F = (value − a·u)/(b/β_face + a·h/2β). An array has the cell's β at the face.
 */
function wallFaces(
  box: Omit<Stencil, 'walls'>,
  axis: number,
  end: 0 | 1,
  condition: BoundaryCondition,
  beta: Field,
): WallFace[] {
  if (condition === 'periodic') return [];
  const [h, count, stride] = [box.spacing[axis], box.cells[axis], box.strides[axis]];
  const faceCentres = {
    cells: box.cells.with(axis, 1),
    spacing: box.spacing,
    firstCentre: box.firstCentre.with(axis, box.firstCentre[axis] - h / 2 + end * count * h),
  };
  const name = `boundary.${sideName(axis, end)}`;
  const [a, b, value] = robinForm(condition).map((field) => sample(field, faceCentres, name));
  const justInside = faceCentres.firstCentre.with(axis, faceCentres.firstCentre[axis] + (0.5 - end) * 1e-8 * h);
  const faceBeta =
    typeof beta === 'function' ? sample(beta, { ...faceCentres, firstCentre: justInside }, 'beta') : undefined;
  const faces: WallFace[] = [];
  for (let face = 0; face < box.cellCount / count; face++) {
    const cell = (face % stride) + stride * (end * (count - 1) + count * Math.floor(face / stride));
    if (!box.open[cell]) continue;
    const scale = 1 / (b(face) / (faceBeta?.(face) ?? box.beta(cell)) + (a(face) * h) / 2 / box.beta(cell));
    faces.push({ cell, axis, end, conductance: scale * a(face), inflow: scale * value(face) });
  }
  return faces;
}

function robinForm(condition: Exclude<BoundaryCondition, 'periodic'>): Field[] {
  if ('dirichlet' in condition) return [1, 0, condition.dirichlet];
  if ('neumann' in condition) return [0, 1, condition.neumann];
  return [condition.robin.a, condition.robin.b, condition.robin.value ?? 0];
}

function sample(field: Field, { cells: [nx, ny, nz], firstCentre: [x, y, z], spacing }: Points, name: string): Samples {
  if (typeof field === 'number') return () => field;
  if (typeof field === 'function') {
    const values = new Float64Array(nx * ny * nz);
    for (let k = 0, index = 0; k < nz; k++) {
      for (let j = 0; j < ny; j++) {
        for (let i = 0; i < nx; i++) {
          values[index++] = Number(field(x + i * spacing[0], y + j * spacing[1], z + k * spacing[2], 0));
        }
      }
    }
    return (index) => values[index];
  }
  if (!ArrayBuffer.isView(field) || field.length !== nx * ny * nz) {
    throw invalidInput(name, `give the reference a number, a function or a typed array of ${nx * ny * nz} values.`);
  }
  return (index) => field[index];
}
