/** The constants of shaders/saddle/rows.wgsl. */
import type { UniformValues } from '../gpu/uniforms.ts';
import { perAxis } from '../problem/grid.ts';
import type { CheckedSaddle, Pores, Side } from '../problem/saddle/checked.ts';
import { lengthUnit, Shape } from './shape.ts';

/** ε of the artificial pressure term. In a column, 1/4 on P is the h²/(4(λ + 2μ)) that Gaspar et al. put on p. */
const STABILISATION = { stokes: 1 / 16, poroelasticity: 1 / 4 };

export interface Material {
  /** μ/(λ + μ) */
  readonly compliance: number;
  readonly capacity: number;
  readonly conduction: number;
}

/** The step of implicit Euler that has the scheme's matrix. */
export function implicitStep({ time, scheme }: Pores): number {
  return time.end / time.steps / (scheme === 'crank-nicolson' ? 2 : 1);
}

/** The fluid's rows are scaled so that capacity + conduction = 1, whatever the moduli and the step. */
export function materialOf(problem: CheckedSaddle): Material {
  const { pores, mu } = problem;
  if (!pores) return { compliance: 0, capacity: 0, conduction: 0 };
  const capacity = mu / (pores.lambda + 2 * mu);
  const conduction = (pores.mobility * implicitStep(pores) * mu) / lengthUnit(problem) ** 2;
  return {
    compliance: Math.fround(mu / (pores.lambda + mu)),
    capacity: Math.fround(capacity / (capacity + conduction)),
    conduction: Math.fround(conduction / (capacity + conduction)),
  };
}

/**
 * A short step drains only a layer of thickness δ = √(conduction/capacity) beside a wall. A row of cells with spacing h
 * resists that outflow by h·(1/weight + Z), where Z = 2/(s + √(s² + 4s)) and s = h²/δ². A coarse grid takes the weight
 * with which it resists as the finest does: 2 while it resolves the layer, and more after that.
 */
function drainWeight(finest: number, spacing: number, { capacity, conduction }: Material): number {
  if (spacing === finest || conduction === 0) return 2;
  // Z + 1/2 = √(1/4 + 1/s), and the difference of two such roots is taken without cancellation.
  const [fine, coarse] = [finest, spacing].map((h) => Math.sqrt((h * h) / 4 + conduction / capacity));
  const resistance = spacing / 2 - (spacing ** 2 - finest ** 2) / 4 / (fine + coarse);
  return spacing / resistance;
}

/** The pressure gradient of a unit mean flow between the walls across `axis`: 12/H², or 3/H² with only one. */
export function frictionAcross({ problem, cells, spacing }: Shape, axis: number): number {
  const gripping = problem.walls.filter((wall) => wall.axis === axis && wall.kind === 'fixed').length;
  return (3 * gripping ** 2) / (cells[axis] * spacing[axis]) ** 2;
}

/** A cell counts as no longer than its channel is wide, or the artificial flow would swamp the real one. */
function stabilisationAlong(shape: Shape, axis: number): number {
  if (!shape.problem.collocated || axis >= shape.dimension) return 0;
  const epsilon = STABILISATION[shape.problem.pores ? 'poroelasticity' : 'stokes'];
  return epsilon / (1 + (frictionAcross(shape, 1 - axis) * shape.spacing[axis] ** 2) / 4);
}

export function levelConstants(shape: Shape): UniformValues {
  const { problem, cells, sites, stride, inverse, spacing } = shape;
  const material = materialOf(problem);
  const finest = new Shape(problem).spacing;
  const bySide = (name: string, valueOf: (wall: Side) => number): UniformValues => {
    const atEnd = (end: number): readonly number[] =>
      perAxis((axis) => problem.walls.filter((wall) => wall.axis === axis && wall.end === end).map(valueOf)[0] ?? 0);
    return { [`${name}Min`]: atEnd(0), [`${name}Max`]: atEnd(1) };
  };
  return {
    cells,
    sites,
    stride,
    inverse,
    ...material,
    stabilisation: perAxis((axis) => stabilisationAlong(shape, axis)),
    ...bySide('open', ({ kind }) => Number(kind === 'open')),
    ...bySide('grip', ({ kind }) => (kind === 'fixed' ? 2 : 0)),
    ...bySide('drain', ({ axis, pressure }) => (pressure ? drainWeight(finest[axis], spacing[axis], material) : 0)),
  };
}
