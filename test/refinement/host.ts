/** The matrix of a composite grid in float64, link by link, with none of the GPU's layouts. */
import { NONE } from '../../src/operator/band-rows.ts';
import type { Problem } from '../../src/index.ts';
import { materialsOf } from '../../src/schemes/cut-cell/materials.ts';
import { onHost } from '../../src/problem/check-field.ts';
import { checkProblem } from '../../src/problem/check.ts';
import { openCells, sampleCells } from '../../src/schemes/refinement/cells.ts';
import { addWallTerms, discretiseCells, sourcesOf, type Composite } from '../../src/schemes/refinement/discretise.ts';
import { Mesh } from '../../src/schemes/refinement/mesh.ts';
import { linkFlux, type Network } from '../../src/schemes/refinement/network.ts';

export function networkOf(given: Problem): Composite {
  const problem = checkProblem(given);
  const cells = openCells(new Mesh(problem.grid, problem.refine?.levels), onHost(problem.solid));
  return discretiseCells(problem, materialsOf(problem), cells);
}

export function productOf(network: Network, x: Float64Array): Float64Array {
  const product = x.map((value, row) => value * network.reactions[row]);
  network.links.to.forEach((to, link) => {
    const { from, conductances, flows } = network.links;
    const flux =
      to === NONE
        ? (conductances[link] + flows[link]) * x[from[link]]
        : linkFlux(network, link, (unknown) => x[unknown]);
    product[from[link]] += flux;
    if (to !== NONE) product[to] -= flux;
  });
  return product;
}

/** ‖f − A u‖/‖f‖ for u at each leaf, by its level and its place there. */
export function hostResidual(problem: Problem, valueAt: (level: number, place: Int32Array) => number): number {
  const network = networkOf(problem);
  const { mesh, nodes } = network.cells;
  const source = onHost(checkProblem(problem).source);
  const f = addWallTerms(
    network,
    sourcesOf(
      network,
      sampleCells(network.cells, () => source, 'finite'),
    ),
  );
  const u = Float64Array.from(nodes, (node) =>
    valueAt(mesh.depths[node], mesh.places.subarray(3 * node, 3 * node + 3)),
  );
  const norm = (values: Float64Array): number => Math.sqrt(values.reduce((sum, value) => sum + value ** 2, 0));
  return norm(productOf(network, u).map((value, row) => f[row] - value)) / norm(f);
}
