/** The matrix of a composite grid in float64, link by link, with none of the GPU's layouts and no box. */
import type { Problem } from '../../src/index.ts';
import { NONE, type BandRows } from '../../src/operator/band-rows.ts';
import { linkFlux } from '../../src/operator/links.ts';
import { outflowsOf, ZERO } from '../../src/operator/outlets.ts';
import { onHost } from '../../src/problem/check-field.ts';
import { checkProblem } from '../../src/problem/check.ts';
import { materialsOf } from '../../src/schemes/cut-cell/materials.ts';
import { discretiseLeaves } from '../../src/schemes/refinement/discretise.ts';
import { NO_SIDE, openLeaves, sampleLeaves } from '../../src/schemes/refinement/leaves.ts';
import { Mesh } from '../../src/schemes/refinement/mesh.ts';

/** Every unknown has a row. That of a solid cell is empty, and has no volume. */
export function networkOf(given: Problem) {
  const problem = checkProblem(given);
  const open = openLeaves(new Mesh(problem.grid, problem.refine?.levels), problem.periodic, onHost(problem.solid));
  const leaves = { ...open, inBand: open.inBand.map(() => 1) };
  const band = discretiseLeaves(problem, materialsOf(problem), leaves);
  const whereOpen = (values: Float64Array) => values.map((value, row) => (leaves.sides[row] === NO_SIDE ? 0 : value));
  const [volumes, reactions, sigma] = [band.volumes, band.reactions, band.sigma].map(whereOpen);
  const f = whereOpen(
    sampleLeaves(leaves, () => onHost(problem.source), 'finite').map((source, row) => source * volumes[row]),
  );
  for (const wall of band.outlets!) {
    outflowsOf(wall, undefined, ZERO, 0).forEach((outflow, face) => (f[wall.unknowns[face]] -= outflow));
  }
  const links = { ...band.links, flows: band.links.flows ?? new Float64Array(band.links.from.length) };
  return { ...band, leaves, links, volumes, reactions, sigma, f };
}

export function productOf({ reactions, links, probes }: BandRows, x: Float64Array): Float64Array {
  const product = x.map((value, row) => value * reactions[row]);
  const { from, conductances, flows } = links;
  links.to.forEach((to, link) => {
    const flux =
      to === NONE
        ? (conductances[link] + (flows?.[link] ?? 0)) * x[from[link]]
        : linkFlux(links, probes, link, (unknown) => x[unknown]);
    product[from[link]] += flux;
    if (to !== NONE) product[to] -= flux;
  });
  return product;
}

/** ‖f − A u‖/‖f‖ for u at each leaf, by its level and its place there. */
export function hostResidual(problem: Problem, valueAt: (level: number, place: Int32Array) => number): number {
  const network = networkOf(problem);
  const { mesh, nodes } = network.leaves;
  const u = Float64Array.from(nodes, (node) =>
    valueAt(mesh.depths[node], mesh.places.subarray(3 * node, 3 * node + 3)),
  );
  const norm = (values: Float64Array): number => Math.sqrt(values.reduce((sum, value) => sum + value ** 2, 0));
  return norm(productOf(network, u).map((value, row) => network.f[row] - value)) / norm(network.f);
}
