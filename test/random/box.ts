/** The network of the plain box, with or without a velocity, written from the docs apart from the solver's own rows. */
import { checkProblem } from '../../src/problem/check.ts';
import type { BoundaryCondition, Field, Problem, SideName } from '../../src/problem/types.ts';
import type { Link, Network } from './network.ts';

/** A direction is 2·axis + end. */
export const SIDES: readonly SideName[] = ['xMin', 'xMax', 'yMin', 'yMax', 'zMin', 'zMax'];

/** The face of an unknown on a side of the box. */
export interface WallFace {
  readonly from: number;
  /** The cell of the base grid that it lies on. */
  readonly cell: number;
  readonly direction: number;
  /** From the centre to the face, and β·area over that. */
  readonly distance: number;
  readonly conductance: number;
  readonly flow?: number;
}

const bernoulli = (peclet: number): number => (peclet === 0 ? 1 : peclet / Math.expm1(peclet));

export class Box {
  readonly cells: readonly number[];
  readonly spacing: readonly number[];
  readonly count: number;
  readonly volume: number;
  readonly #problem: Problem;
  readonly #formulas = new Map<Field, (position: number[], time: number) => number>();

  /** The box starts at the origin. */
  constructor(problem: Problem) {
    this.#problem = problem;
    this.cells = problem.grid.cells;
    this.spacing = this.cells.map((count, axis) => (problem.grid.max?.[axis] ?? 1) / count);
    this.count = this.cells.reduce((product, count) => product * count);
    this.volume = this.spacing.reduce((product, h) => product * h);
  }

  #stride(axis: number): number {
    return this.cells.slice(0, axis).reduce((product, count) => product * count, 1);
  }

  #place(cell: number, axis: number): number {
    return Math.floor(cell / this.#stride(axis)) % this.cells[axis];
  }

  /** The centre of a cell, or the point a share of the way from there to a face. */
  position(cell: number, direction = -1, share = 1): number[] {
    const offset = (axis: number): number => (direction >> 1 === axis ? share * ((direction & 1) - 0.5) : 0);
    return this.spacing.map((h, axis) => (this.#place(cell, axis) + 0.5 + offset(axis)) * h);
  }

  isOnSide(cell: number, direction: number): boolean {
    return this.#place(cell, direction >> 1) === (direction & 1) * (this.cells[direction >> 1] - 1);
  }

  /** An array is read at `index`, and a formula at `position`. Only the evaluation of formulas is the library's. */
  #valueOf(field: Field, index: number, position: () => number[], time = 0): number {
    if (typeof field === 'number') return field;
    if (ArrayBuffer.isView(field)) return field[index];
    if (!this.#formulas.has(field)) {
      const { source } = checkProblem({ grid: this.#problem.grid, source: field, time: { end: 1, steps: 1 } });
      this.#formulas.set(field, ([x, y = 0, z = 0], at) => {
        if (source.kind === 'formula') return source.evaluateAt({ positions: Float64Array.of(x, y, z) }, at)[0];
        return source.kind === 'constant' ? source.value : NaN;
      });
    }
    return this.#formulas.get(field)!(position(), time);
  }

  sample(field: Field, time = 0): number[] {
    return Array.from({ length: this.count }, (_, cell) => this.#valueOf(field, cell, () => this.position(cell), time));
  }

  #conditionOn(direction: number): BoundaryCondition {
    const { boundary = {} } = this.#problem;
    const axis = (['x', 'y', 'z'] as const)[direction >> 1];
    return boundary[SIDES[direction]] ?? boundary[axis] ?? boundary.default ?? { dirichlet: 0 };
  }

  /** The outward flow through a face. A formula must be linear, and an array has a value for each face. */
  #outflow(cell: number, direction: number): number {
    const [axis, end] = [direction >> 1, direction & 1];
    const stride = this.#stride(axis);
    const face = cell + stride * (Math.floor(cell / (stride * this.cells[axis])) + end);
    const speed = this.#valueOf(this.#problem.velocity?.[axis] ?? 0, face, () => this.position(cell, direction));
    return ((end ? speed : -speed) * this.volume) / this.spacing[axis];
  }

  /** The names of the sides that a link between two unknowns crosses, if it is on a periodic seam. */
  seam(cell: number, direction: number): Pick<Link, 'leaves' | 'enters'> {
    return this.isOnSide(cell, direction) ? { leaves: SIDES[direction], enters: SIDES[direction ^ 1] } : {};
  }

  /**
   * With P = flow/conductance and B(P) = P/(eᴾ − 1), the exact profile over the half cell has u(wall) = u + ∂u/∂n ·
   * distance/B(−P). So a·u + b·∂u/∂n = g lets out flow·u + conductance·B(P)·(a·u − g)/(a + b·B(−P)/distance). Where β is a
   * formula, b is scaled by β at the centre over β at the face.
   */
  wallLink({ from, cell, direction, distance, conductance, flow = 0 }: WallFace): Link {
    const [axis, condition] = [direction >> 1, this.#conditionOn(direction)];
    const stride = this.#stride(axis);
    const face = (cell % stride) + stride * Math.floor(cell / (stride * this.cells[axis]));
    const onFace = (field: Field, time = 0) => this.#valueOf(field, face, () => this.position(cell, direction), time);
    const betaAt = (share: number) =>
      this.#valueOf(this.#problem.beta ?? 1, cell, () => this.position(cell, direction, share));
    const [aField, bField, value] = robinForm(condition);
    const [a, b] = [onFace(aField), onFace(bField) * (betaAt(0) / betaAt(1 - 1e-8))];
    const peclet = flow / conductance;
    const weight = (conductance * bernoulli(peclet)) / (a + (b * bernoulli(-peclet)) / distance);
    return { from, weight, a, g: (time) => onFace(value, time), flow, leaves: SIDES[direction] };
  }

  /** The links among the cells that are `open`, and from them to the walls. */
  links(beta: readonly number[], open: readonly boolean[]): Link[] {
    const links: Link[] = [];
    for (let direction = 0; direction < 2 * this.cells.length; direction++) {
      const axis = direction >> 1;
      const [h, stride] = [this.spacing[axis], this.#stride(axis)];
      const halfCell = (cell: number): number => (2 * beta[cell] * this.volume) / h ** 2;
      const isPeriodic = this.#conditionOn(direction) === 'periodic';
      for (let cell = 0; cell < this.count; cell++) {
        if (!open[cell]) continue;
        const isOnSide = this.isOnSide(cell, direction);
        const to = cell + stride * (isOnSide ? 1 - this.cells[axis] : 1);
        if (isOnSide && !isPeriodic) {
          const flow = this.#outflow(cell, direction);
          links.push(
            this.wallLink({ from: cell, cell, direction, distance: h / 2, conductance: halfCell(cell), flow }),
          );
        } else if (direction & 1 && open[to]) {
          const [conductance, flow] = [1 / (1 / halfCell(cell) + 1 / halfCell(to)), this.#outflow(cell, direction)];
          const weight = conductance * bernoulli(Math.abs(flow) / conductance);
          links.push({ from: cell, to, weight, flow, ...this.seam(cell, direction) });
        }
      }
    }
    return links;
  }
}

/** The a, b and g of a·u + b·∂u/∂n = g, on a side or a body. */
export function robinForm(condition: unknown): Field[] {
  const { dirichlet, neumann, robin } = condition as Partial<Record<'dirichlet' | 'neumann', Field>> & {
    robin?: { a: Field; b: Field; value?: Field };
  };
  if (robin) return [robin.a, robin.b, robin.value ?? 0];
  return dirichlet === undefined ? [0, 1, neumann ?? 0] : [1, 0, dirichlet];
}

export function boxNetwork(problem: Problem): Network {
  const box = new Box(problem);
  const open = box.sample(problem.solid ?? 0).map((solid) => !solid);
  return {
    volumes: open.map((isOpen) => (isOpen ? box.volume : 0)),
    sigma: box.sample(problem.sigma ?? 0),
    links: box.links(box.sample(problem.beta ?? 1), open),
    initial: box.sample(problem.time?.initial ?? 0),
    source: (time) => box.sample(problem.source ?? 0, time),
    reported: (u) => u.map((value, cell) => (open[cell] ? value : NaN)),
  };
}
