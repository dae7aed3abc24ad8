import { nextCorner, type Welded } from './weld.ts';

/** Where sides lead from each vertex, after those that run along an edge in opposite directions have cancelled. */
function openSides({ vertices, edges, edgeCount }: Welded, senses: Int8Array): Map<number, number[]> {
  const upward = new Int32Array(edgeCount);
  edges.forEach((edge, side) => {
    upward[edge] += senses[Math.floor(side / 3)] * Math.sign(vertices[nextCorner(side)] - vertices[side]);
  });
  const leads = new Map<number, number[]>();
  edges.forEach((edge, side) => {
    while (upward[edge] !== 0) {
      const step = Math.sign(upward[edge]);
      const [from, to] = [vertices[side], vertices[nextCorner(side)]].sort((a, b) => step * (a - b));
      if (!leads.has(from)) leads.set(from, []);
      leads.get(from)!.push(to);
      upward[edge] -= step;
    }
  });
  return leads;
}

/**
 * The rim of each hole, as a loop of vertices in the direction of the triangles around it. As many open sides leave a
 * vertex as reach it, so a walk along them always comes back to itself.
 */
export function findRims(mesh: Welded, senses: Int8Array): number[][] {
  const leads = openSides(mesh, senses);
  const rims: number[][] = [];
  for (const start of leads.keys()) {
    const path = [start];
    const places = new Map([[start, 0]]);
    for (let next = leads.get(start)!.pop(); next !== undefined; next = leads.get(next)!.pop()) {
      const earlier = places.get(next);
      if (earlier === undefined) {
        places.set(next, path.push(next) - 1);
        continue;
      }
      const loop = path.splice(earlier + 1);
      for (const vertex of loop) places.delete(vertex);
      rims.push([next, ...loop]);
    }
  }
  return rims;
}
