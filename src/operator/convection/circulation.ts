/** Finds whether some of a flow stays in the box: a set of unknowns that it joins, and that it hardly enters or leaves. */
import { DisjointSets, NONE } from '../../multigrid/groups.ts';

export type VisitFlow = (from: number, to: number, flow: number) => void;

/** Either end of a link may be NONE, for a wall. Flows up to `negligible` join nothing. */
export function circulates(unknowns: number, forEachLink: (visit: VisitFlow) => void, negligible: number): boolean {
  const sets = new DisjointSets(unknowns);
  forEachLink((from, to, flow) => Math.max(from, to) !== NONE && Math.abs(flow) > negligible && sets.join(from, to));
  const [fastest, crossing] = [new Float64Array(unknowns), new Float64Array(unknowns)];
  forEachLink((from, to, flow) => {
    const root = sets.rootOf(Math.min(from, to));
    if (Math.max(from, to) === NONE) crossing[root] += Math.abs(flow);
    else fastest[root] = Math.max(fastest[root], Math.abs(flow));
  });
  return fastest.some((flow, root) => flow > negligible + 2 * crossing[root]);
}
