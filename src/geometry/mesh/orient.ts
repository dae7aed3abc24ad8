import type { Welded } from './weld.ts';

/** For each side, the other one along its edge, or −1 unless there are exactly two. */
function pairSides({ edges, edgeCount }: Welded): Int32Array {
  const counts = new Int32Array(edgeCount);
  const sums = new Float64Array(edgeCount);
  edges.forEach((edge, side) => {
    counts[edge]++;
    sums[edge] += side;
  });
  return edges.map((edge, side) => (counts[edge] === 2 ? sums[edge] - side : -1));
}

/**
 * −1 for each triangle that must be turned over to agree with its neighbours, and 1 for the rest. A connected component
 * keeps the way that most of its area faces, since that is what tells a cavity from a solid.
 */
export function orient(mesh: Welded, areas: Float64Array): Int8Array {
  const partners = pairSides(mesh);
  const senses = new Int8Array(areas.length);
  for (let seed = 0; seed < senses.length; seed++) {
    if (senses[seed] !== 0) continue;
    senses[seed] = 1;
    const component = [seed];
    let balance = 0;
    for (const triangle of component) {
      balance += senses[triangle] * areas[triangle];
      for (let side = 3 * triangle; side < 3 * triangle + 3; side++) {
        const neighbour = Math.floor(partners[side] / 3);
        if (neighbour < 0 || senses[neighbour] !== 0) continue;
        // Neighbours that agree run along their edge in opposite directions.
        senses[neighbour] =
          mesh.vertices[side] === mesh.vertices[partners[side]] ? -senses[triangle] : senses[triangle];
        component.push(neighbour);
      }
    }
    if (balance < 0) for (const triangle of component) senses[triangle] *= -1;
  }
  return senses;
}
