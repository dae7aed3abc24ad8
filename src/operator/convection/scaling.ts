/** The links of a matrix with its columns scaled, A·W, or its rows, Y·A. Either is again a fitted diffusion and flow. */
import type { Graph } from '../../multigrid/graph.ts';
import { NONE } from '../../multigrid/groups.ts';
import { fittedConductance } from './scheme.ts';

/**
 * A link carries forward·x(from) − backward·x(to), and the ratio of these weights is eᴾ. So scaling them adds a logarithm
 * to its Péclet number P. Its new flow is their difference, and its new conductance is that over P.
 */
export function scaledLinks(graph: Graph, factors: Float64Array, scaled: 'columns' | 'rows'): Graph {
  const { from, to } = graph;
  const [conductances, flows] = [graph.conductances.slice(), new Float64Array(from.length)];
  for (let link = 0; link < from.length; link++) {
    if (to[link] === NONE) continue;
    const [given, flow] = [conductances[link], graph.flows![link]];
    const forward = factors[(scaled === 'columns' ? from : to)[link]];
    const backward = factors[(scaled === 'columns' ? to : from)[link]];
    const peclet = flow / given + Math.log(forward / backward);
    const fitted = fittedConductance(given, flow);
    const larger = peclet > 0 ? forward * (fitted + Math.max(flow, 0)) : backward * (fitted + Math.max(-flow, 0));
    flows[link] = -Math.sign(peclet) * larger * Math.expm1(-Math.abs(peclet));
    conductances[link] = peclet ? flows[link] / peclet : larger;
  }
  return { ...graph, conductances, flows };
}

/** The graph with each row sum times a factor. */
export function scaledRowSums(graph: Graph, factorOf: (unknown: number) => number): Graph {
  const { from, to } = graph;
  return {
    ...graph,
    rowSums: graph.rowSums.map((sum, unknown) => sum * factorOf(unknown)),
    conductances: graph.conductances.map((given, link) => (to[link] === NONE ? given * factorOf(from[link]) : given)),
  };
}
