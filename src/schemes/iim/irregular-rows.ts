/**
 * The rows whose stencil reaches across the surface. Each is its own side's ordinary row, with a neighbour beyond the
 * surface replaced by that side's continuation, u ∓ J. What J owes to the jumps goes to the right-hand side. What it
 * owes to u, through ΔJ = −[drift]·∇u + [decay]·u + …, stays in the matrix, upwinded so that no link turns negative.
 */
import { cellBeyond, INSIDE, OUTSIDE } from '../../geometry/box.ts';
import { dot } from '../../geometry/surface-points.ts';
import { NONE, type BandRows } from '../../operator/band-rows.ts';
import { valueAt } from '../../operator/coefficients.ts';
import { wallFlux } from '../../operator/convection/scheme.ts';
import { LinkList, ProbeList } from '../../operator/links.ts';
import { faceBefore } from '../../operator/wall-beta.ts';
import type { CheckedHostField, Wall } from '../../problem/checked.ts';
import { sideLattice } from '../../problem/grid.ts';
import { sample, type Samples } from '../../problem/sample.ts';
import { faceCentre, type Geometry, liesAcross } from './geometry.ts';
import type { JumpFit } from './jump-fit.ts';
import type { Media } from './media.ts';

/** A face with a cell on each side of the surface, or a wall that lies across the surface from its cell. */
export interface Crossing {
  readonly row: number;
  readonly direction: number;
  readonly isWall: boolean;
  /** It is a wall that gives ∂u/∂n. */
  readonly isNeumann?: boolean;
  readonly point: number;
  /** The row's balance gains conductance·terms·(the point's jet), and as much for the upwinding. */
  readonly terms: Float64Array;
  readonly conductance: number;
  upwinding?: number;
  /** What multiplies the jet to give drift·∇J, with the far side's drift, where the row takes its differences of u. */
  drifting?: Float64Array;
  /** From the centre of the face to the point, in cells. */
  readonly offset: Float64Array;
}

/** Cut cells with a neighbour on the other side, those neighbours, and cut cells at walls. */
function irregularCells({ cut: { box, sides, pieces } }: Geometry): Uint32Array {
  const cells = new Set<number>();
  for (const cell of pieces.cells) {
    for (let direction = 0; direction < 2 * box.dimension; direction++) {
      const other = cellBeyond(box, cell, direction);
      if (other < 0) cells.add(cell);
      else if (sides[other] !== sides[cell]) cells.add(cell).add(other);
    }
  }
  return Uint32Array.from(cells).sort();
}

export class IrregularRows {
  readonly cells: Uint32Array;
  readonly crossings: Crossing[] = [];
  readonly #geometry: Geometry;
  readonly #media: Media;
  readonly #fit: JumpFit;
  readonly #walls = new Map<number, { a: Samples; b: Samples }>();
  /** Six for each row: to the neighbour or the wall beyond each face. */
  readonly #conductances: Float64Array;
  readonly #reactions: Float64Array;

  constructor(geometry: Geometry, walls: readonly Wall[], media: Media, fit: JumpFit) {
    [this.#geometry, this.#media, this.#fit] = [geometry, media, fit];
    for (const { axis, end, a, b } of walls) {
      const onWall = (field: CheckedHostField): Samples => sample(field, sideLattice(geometry.grid, axis, end));
      this.#walls.set(2 * axis + end, { a: onWall(a), b: onWall(b) });
    }
    this.cells = geometry.points.count > 0 ? irregularCells(geometry) : new Uint32Array(0);
    this.#conductances = new Float64Array(6 * this.cells.length);
    this.#reactions = Float64Array.from(this.cells, (cell) => valueAt(media.cells.sigma, cell));
    this.cells.forEach((_, row) => {
      const first = this.crossings.length;
      for (let direction = 0; direction < 2 * geometry.grid.dimension; direction++) this.#addFace(row, direction);
      if (!media.isPlain) this.#addLowerOrder(row, this.crossings.slice(first));
    });
  }

  /** What the right-hand side gains, from the harmonic jets of the jump and [f/β]. */
  corrections(jets: Float64Array, sourceJumps?: Float64Array): Float64Array {
    const fit = this.#fit;
    const { size } = fit;
    const corrections = new Float64Array(this.cells.length);
    for (const { row, point, terms, conductance, upwinding = 0, drifting } of this.crossings) {
      const { decay } = this.#media.limits[1 - this.#geometry.cut.sides[this.cells[row]]];
      let laplacian = decay[point] * jets[size * point] - (sourceJumps?.[point] ?? 0);
      if (drifting) laplacian -= dot(drifting, 0, jets, size * point, size);
      corrections[row] -= (conductance + upwinding) * dot(terms, 0, jets, size * point, size);
      corrections[row] -= conductance * laplacian * dot(terms, 0, fit.unit, size * point, size);
    }
    return corrections;
  }

  get matrix(): BandRows {
    const links = new LinkList(this.#conductances.length);
    this.#conductances.forEach((conductance, face) => {
      const cell = this.cells[Math.floor(face / 6)];
      const beyond = cellBeyond(this.#geometry.cut.box, cell, face % 6);
      links.add(cell, beyond < 0 ? NONE : beyond, face % 6, conductance);
    });
    return {
      extraCells: new Uint32Array(0),
      unknowns: this.cells,
      volumes: this.#reactions.map(() => 1),
      reactions: this.#reactions,
      links: { ...links.finish(), oneWay: true },
      probes: new ProbeList(0, 0).finish(),
    };
  }

  #addFace(row: number, direction: number): void {
    const { grid, cut, points } = this.#geometry;
    const { cells, limits, isPlain } = this.#media;
    const [cell, axis, outwards] = [this.cells[row], direction >> 1, direction & 1 ? 1 : -1];
    const [side, other, h] = [cut.sides[cell], cellBeyond(cut.box, cell, direction), grid.spacing[axis]];
    const beta = valueAt(cells.beta, cell);
    const setConductance = (value: number): number => (this.#conductances[6 * row + direction] = value);
    const towards = (far: number): number => setConductance((2 * beta * (far / (beta + far))) / (h * h));
    if (other >= 0 && cut.sides[other] === side) return void towards(valueAt(cells.beta, other));

    const face = faceCentre(this.#geometry, cell, direction);
    const { point, offset } = points.nearest(face);
    const sign = side === INSIDE ? 1 : -1;
    const reach = offset.map((part) => -part);
    const terms = new Float64Array(this.#fit.size);
    if (other >= 0) {
      const continued = beta * Math.exp(outwards * h * limits[side].drift[3 * point + axis]);
      const conductance = towards(isPlain ? valueAt(cells.beta, other) : continued);
      reach[axis] += outwards / 2;
      this.#fit.termsAt(reach, 0, terms);
      const signed = terms.map((term) => sign * term);
      return void this.crossings.push({ row, direction, isWall: false, point, offset, conductance, terms: signed });
    }

    const [wall, onWall] = [this.#walls.get(direction)!, faceBefore(grid, axis, cell)];
    const [a, b, ratio] = [valueAt(wall.a, onWall), valueAt(wall.b, onWall), cells.wallRatios?.[direction]?.[onWall]];
    const conductance = wallFlux((2 * beta) / h / h, 0, h / 2, a, b / (ratio ?? 1)).weight;
    setConductance(a * conductance);
    if (!liesAcross(this.#geometry, cell, direction)) return;
    // The wall's data are the other side's, and differ from this side's by a·J + b·∂J/∂n.
    this.#fit.termsAt(reach, 0, terms);
    const normal = face.map((_, along) => (along === axis ? outwards : 0));
    const both = this.#fit.derivativeTermsAt(reach, normal).map((slope, term) => sign * (a * terms[term] + b * slope));
    this.crossings.push({ row, direction, isWall: true, isNeumann: a === 0, point, offset, conductance, terms: both });
  }

  /** The part of ΔJ that depends on u acts as a reaction and a velocity in the row. */
  #addLowerOrder(row: number, crossings: readonly Crossing[]): void {
    const { grid, cut } = this.#geometry;
    const { size, unit } = this.#fit;
    const [inside, outside] = [this.#media.limits[INSIDE], this.#media.limits[OUTSIDE]];
    const velocity = [0, 0, 0];
    for (const { point, terms, conductance, direction, offset } of crossings) {
      const weight = conductance * dot(terms, 0, unit, size * point, size);
      const reaction = weight * (outside.decay[point] - inside.decay[point]);
      this.#reactions[row] += reaction;
      for (let axis = 0; axis < 3; axis++) {
        // The reaction acts on u at the point, which is this far from the cell's centre.
        const toFace = axis === direction >> 1 ? (direction & 1) - 0.5 : 0;
        velocity[axis] += reaction * (toFace + offset[axis]) * grid.spacing[axis];
        velocity[axis] -= weight * (outside.drift[3 * point + axis] - inside.drift[3 * point + axis]);
      }
    }
    for (let axis = 0; axis < grid.dimension; axis++) {
      const upwind = 2 * axis + Number(velocity[axis] < 0);
      const direction = [upwind, upwind ^ 1].find((way) => cellBeyond(cut.box, this.cells[row], way) >= 0);
      if (direction === undefined) continue;
      const added = ((direction & 1 ? -1 : 1) * velocity[axis]) / grid.spacing[axis];
      this.#conductances[6 * row + direction] += added;
      const crossing = crossings.find((candidate) => candidate.direction === direction);
      if (crossing) crossing.upwinding = added;
      for (const each of crossings) this.#addDrift(each, direction);
    }
  }

  /** The row takes ∇u across this face of the crossing's cell, so drift·∇J is taken there too. */
  #addDrift(crossing: Crossing, face: number): void {
    const { row, point, direction, offset } = crossing;
    const { drift } = this.#media.limits[1 - this.#geometry.cut.sides[this.cells[row]]];
    const reach = offset.map((part) => -part);
    reach[direction >> 1] -= (direction & 1) - 0.5;
    reach[face >> 1] += (face & 1) - 0.5;
    const along = offset.map((_, axis) => (axis === face >> 1 ? drift[3 * point + axis] : 0));
    crossing.drifting = this.#fit
      .derivativeTermsAt(reach, along)
      .map((term, at) => term + (crossing.drifting?.[at] ?? 0));
  }
}
