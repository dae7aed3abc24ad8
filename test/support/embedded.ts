/** Solves a problem with a body or an interface on the host, and measures its errors. */
import { addSurfaceTerms, bandRows, type SurfaceData } from '../../src/schemes/cut-cell/closures.ts';
import { discretise, type Discretisation } from '../../src/schemes/cut-cell/discretise.ts';
import { outflowsOf, ZERO } from '../../src/operator/outlets.ts';
import { checkProblem } from '../../src/problem/check.ts';
import type { Problem } from '../../src/problem/types.ts';
import { addMultiple, dot, lowOrderSolver } from './low-order.ts';
import { assemble, at, type Network, type Walled } from './network.ts';

export interface Solved {
  readonly discretisation: Walled;
  /** The cells' unknowns, then the extra ones. */
  readonly u: Float64Array;
  /** To a relative residual of 1e-8. The solve goes on a little further. */
  readonly iterations: number;
}

export interface Errors {
  readonly l1: number;
  readonly max: number;
}

const MOST_ITERATIONS = 60;

export function solveEmbedded(problem: Problem, blocked?: Uint8Array): Solved {
  const checked = checkProblem(problem);
  return solveClosed({ ...discretise(checked, blocked), boxWalls: checked.walls }, { closure: 'coupled', time: 0 });
}

/** The source of the band's rows, and what the data of the walls and the body bring into them. */
export function givenTerms({ materials, volumes, centroids, numbering, walls, bodies }: Discretisation, time = 0) {
  const terms = centroids.sample((side) => materials[side]?.source, 'finite', time).map((f, row) => f * volumes[row]);
  for (const outlets of [...walls, ...bodies]) {
    outflowsOf(outlets, undefined, ZERO, time).forEach(
      (outflow, link) => (terms[numbering.rowOf(outlets.unknowns[link])] -= outflow),
    );
  }
  return terms;
}

export function solveClosed(discretisation: Walled, data: SurfaceData): Solved {
  const network = assemble(discretisation, bandRows(discretisation, data.closure));
  const f = network.rightHandSide(addSurfaceTerms(discretisation, data, givenTerms(discretisation)));
  return { discretisation, ...minimiseResidual(network, f) };
}

/** GCR, whose iterates are those of GMRES, on the rows over their low-order diagonal. */
function minimiseResidual(network: Network, f: Float64Array): { u: Float64Array; iterations: number } {
  const { diagonal, size } = network;
  const precondition = lowOrderSolver(network);
  const scaled = (vector: Float64Array): Float64Array =>
    vector.map((value, row) => (diagonal[row] ? value / diagonal[row] : 0));
  const [u, residual] = [new Float64Array(size), scaled(f)];
  const first = dot(residual, residual);
  const earlier: Float64Array[][] = [];
  let iterations = 0;
  for (let left = first; left > 1e-20 * first && earlier.length < MOST_ITERATIONS; left = dot(residual, residual)) {
    if (left > 1e-16 * first) iterations++;
    const direction = precondition(residual.map((value, row) => value * diagonal[row]));
    const image = scaled(network.apply(direction));
    for (const [oldDirection, oldImage] of earlier) {
      const overlap = dot(image, oldImage) / dot(oldImage, oldImage);
      addMultiple(direction, -overlap, oldDirection);
      addMultiple(image, -overlap, oldImage);
    }
    const length = dot(residual, image) / dot(image, image);
    addMultiple(u, length, direction);
    addMultiple(residual, -length, image);
    earlier.push([direction, image]);
  }
  return { u, iterations };
}

export function normsOf(errors: ArrayLike<number>): Errors {
  const sizes = Array.from(errors, Math.abs);
  return {
    l1: sizes.reduce((sum, size) => sum + size, 0) / sizes.length,
    max: sizes.reduce((most, size) => Math.max(most, size), 0),
  };
}

/** Over the open cells whose centres lie on a side that has `exact`. */
export function errorsOf({ discretisation, u }: Solved): Errors {
  const { materials, cut, cells } = discretisation;
  const exact = discretisation.sampleCells((side) => materials[side]?.exact, 'finite');
  const errors: number[] = [];
  cut.sides.forEach((side, cell) => {
    if (materials[side]?.exact && !at(cells.solid, cell)) errors.push(u[cell] - at(exact, cell));
  });
  return normsOf(errors);
}

/** The orders of convergence between two grids, one `ratio` times as fine as the other. */
export function ordersOf(coarse: Errors, fine: Errors, ratio = 2): Errors {
  return {
    l1: Math.log(coarse.l1 / fine.l1) / Math.log(ratio),
    max: Math.log(coarse.max / fine.max) / Math.log(ratio),
  };
}
