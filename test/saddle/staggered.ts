/**
 * The staggered scheme in the problem's own units, as balances of stress and volume. It shares no code with the kernels,
 * and has neither their scaling nor their total pressure. A loaded side must not meet a fixed or another loaded one.
 */
import type { CheckedHostField } from '../../src/problem/checked.ts';
import { cellLattice, perAxis } from '../../src/problem/grid.ts';
import type { CheckedSaddle, Side } from '../../src/problem/saddle/checked.ts';
import { sample } from '../../src/problem/sample.ts';

/** In half cells from the box's corner: odd along the axes on which it is in the middle of a cell. */
export type Place = readonly number[];

/** A weighted sum of unknowns, by their numbers, and of data, by time. */
export type Form = (readonly [number | ((time: number) => number), number])[];

export function times(factor: number, ...forms: Form[]): Form {
  return forms.flat().map(([term, weight]) => [term, factor * weight]);
}

export function moved(place: Place, axis: number, step: number): Place {
  return place.map((index, other) => index + (other === axis ? step : 0));
}

export class Staggered {
  readonly problem: CheckedSaddle;
  readonly axes: number[];
  /** With x fastest. */
  readonly cells: Place[];
  /** A pressure at each open centre, and the normal component on each face that can move. */
  readonly unknowns: Place[];
  readonly #numbers: Map<string, number>;

  constructor(problem: CheckedSaddle) {
    const { grid, periodic } = problem;
    this.problem = problem;
    this.axes = [0, 1, 2].slice(0, grid.dimension);
    const places = this.axes.reduce<Place[]>(
      (lower, axis) => {
        const length = 2 * grid.cells[axis] + Number(!periodic[axis]);
        return Array.from({ length }, (_, index) => lower.map((place) => [...place, index])).flat();
      },
      [[]],
    );
    const isOnFaces = (place: Place, count: number) => place.filter((index) => index % 2 === 0).length === count;
    this.cells = places.filter((place) => isOnFaces(place, 0));
    this.unknowns = places.filter((place) =>
      isOnFaces(place, 0) ? !this.isSolid(place) : isOnFaces(place, 1) && this.#canMove(place),
    );
    this.#numbers = new Map(this.unknowns.map((place, number) => [String(place), number]));
  }

  /** Of a face; −1 for a cell. */
  normalOf(place: Place): number {
    return place.findIndex((index) => index % 2 === 0);
  }

  sideAt(place: Place, axis: number): Side | undefined {
    const { walls, grid } = this.problem;
    return walls.find((wall) => wall.axis === axis && place[axis] === 2 * wall.end * grid.cells[axis]);
  }

  isSolid(cell: Place): boolean {
    return this.problem.solid !== undefined && this.#valueAt(this.problem.solid, cell, 0) !== 0;
  }

  numberOf(place: Place): number | undefined {
    return this.#numbers.get(String(this.#wrapped(place)));
  }

  datum(field: CheckedHostField, place: Place): Form {
    return [[(time) => this.#valueAt(field, place, time), 1]];
  }

  /** The pressure of a cell, or the normal component on a face. */
  entry(place: Place): Form {
    const [number, axis] = [this.numberOf(place), this.normalOf(place)];
    if (number !== undefined) return [[number, 1]];
    const side = this.sideAt(place, axis);
    return side?.kind === 'fixed' && this.#solidsBeside(place) === 0 ? this.datum(side.vector[axis], place) : [];
  }

  divergence(cell: Place): Form {
    return this.axes.flatMap((axis) => this.#slope((place) => this.entry(place), cell, axis));
  }

  /** The volume of fluid that crosses a unit area of a face along its normal. */
  flow(face: Place): Form {
    const { pores, grid } = this.problem;
    if (!pores) return this.entry(face);
    const axis = this.normalOf(face);
    const side = this.sideAt(face, axis);
    if (!side)
      return times(
        -pores.mobility,
        this.#slope((cell) => this.entry(cell), face, axis),
      );
    const outward = 2 * side.end - 1;
    if (side.flux) return times(outward, this.datum(side.flux, face));
    const drop = [...this.entry(moved(face, axis, -outward)), ...times(-1, this.datum(side.pressure!, face))];
    return times((2 * outward * pores.mobility) / grid.spacing[axis], drop);
  }

  /** The rate at which a cell of a porous solid gains fluid. */
  gain(cell: Place): Form {
    const outflow = this.axes.flatMap((axis) => this.#slope((face) => this.flow(face), cell, axis));
    return [...this.datum(this.problem.pores!.source, cell), ...times(-1, outflow)];
  }

  /** ∇·σ + force. A face on an open side has half a cell. */
  netForce(face: Place): Form {
    const { force, grid } = this.problem;
    const axis = this.normalOf(face);
    const shears = this.axes
      .filter((other) => other !== axis)
      .flatMap((other) => this.#slope((edge) => this.#shear(face, edge, other), face, other));
    const rest = [...shears, ...this.datum(force[axis], face)];
    const side = this.sideAt(face, axis);
    if (!side) return [...this.#slope((cell) => this.#normalStress(cell, axis), face, axis), ...rest];
    const outward = 2 * side.end - 1;
    const load = this.problem.pores
      ? this.datum(side.vector[axis], face)
      : times(-outward, this.datum(side.pressure!, face));
    const inner = times(-outward, this.#normalStress(moved(face, axis, -outward), axis));
    return [...times(2 / grid.spacing[axis], load, inner), ...rest];
  }

  #normalStress(cell: Place, axis: number): Form {
    const { mu, pores } = this.problem;
    const stretch = this.#slope((face) => this.entry(face), cell, axis);
    const elastic = pores ? [...times(mu, stretch), ...times(pores.lambda, this.divergence(cell))] : [];
    return [...times(mu, stretch), ...elastic, ...times(-1, this.entry(cell))];
  }

  /** On the edge of a face that lies across `other`. Stokes flow has μ∇v for its stress, and a solid μ(∇u + ∇uᵀ). */
  #shear(face: Place, edge: Place, other: number): Form {
    const { mu, pores, grid } = this.problem;
    const [axis, step] = [this.normalOf(face), edge[other] - face[other]];
    const [side, ownSide] = [this.sideAt(edge, other), this.sideAt(edge, axis)];
    if (ownSide && pores) return times(2 * ownSide.end - 1, this.datum(ownSide.vector[other], edge));
    if (side?.kind === 'slip' || (side?.kind === 'open' && !pores)) return [];
    if (side?.kind === 'open') return times(step, this.datum(side.vector[axis], edge));
    const next = moved(edge, other, step);
    const isWall = side !== undefined || this.#solidsBeside(next) === 2;
    const beyond = side ? this.datum(side.vector[axis], edge) : this.entry(next);
    const rise = times(((isWall ? 2 : 1) * step) / grid.spacing[other], beyond, times(-1, this.entry(face)));
    return times(mu, rise, pores ? this.#slope((place) => this.entry(place), edge, axis) : []);
  }

  #slope(formAt: (place: Place) => Form, place: Place, axis: number): Form {
    const [below, above] = [-1, 1].map((step) => formAt(moved(place, axis, step)));
    return times(1 / this.problem.grid.spacing[axis], above, times(-1, below));
  }

  /** On a side, the one cell stands for both. */
  #solidsBeside(face: Place): number {
    const axis = this.normalOf(face);
    const side = this.sideAt(face, axis);
    return [-1, 1].filter((step) => this.isSolid(moved(face, axis, side ? 1 - 2 * side.end : step))).length;
  }

  #canMove(face: Place): boolean {
    return (this.sideAt(face, this.normalOf(face))?.kind ?? 'open') === 'open' && this.#solidsBeside(face) === 0;
  }

  #wrapped(place: Place): Place {
    const { periodic, grid } = this.problem;
    return place.map((index, axis) =>
      periodic[axis] ? (index + 2 * grid.cells[axis]) % (2 * grid.cells[axis]) : index,
    );
  }

  #valueAt(field: CheckedHostField, place: Place, time: number): number {
    if (field.kind === 'array') throw new Error('The reference takes only numbers and formulas.');
    const { grid } = this.problem;
    const halves = this.#wrapped(place);
    const first = perAxis((axis) => grid.min[axis] + ((halves[axis] ?? 0) * grid.spacing[axis]) / 2);
    const samples = sample(field, { ...cellLattice(grid), counts: [1, 1, 1], first }, time);
    return typeof samples === 'number' ? samples : samples[0];
  }
}
