/** The true matrix of a network on the GPU, beside the rows of its low-order one; see shaders/refinement/apply.wgsl. */
import { packNetwork, SlotMap } from '../../operator/band-layout.ts';
import { NONE } from '../../operator/band-rows.ts';
import type { Matrix } from '../../operator/system.ts';
import type { Stream } from '../../gpu/stream.ts';
import type { GpuVectors } from '../../gpu/vectors.ts';
import { counting } from './cells.ts';
import { groupBy } from './coarsen.ts';
import { rowSumOf, type Graph } from './graph.ts';
import { isProbed, joined, pickLinks, type FlowLinks, type Network } from './network.ts';
import { GROUP_WORDS, groupsOf, type Rows } from './rows.ts';

const TRUE_QUAD_WORDS = 12;

export interface MatrixParts {
  readonly network: Network;
  readonly graph: Graph;
  readonly entryLinks: Uint32Array;
  readonly rows: Rows;
}

function packRows({ network: { links }, graph, entryLinks, rows }: MatrixParts, probed: FlowLinks) {
  const { lanes, groups, storage } = rows;
  const direct = (link: number): number => (isProbed(links, link) ? 0 : links.conductances[link]);
  const reactions = new Float64Array(graph.count).map((_, row) => rowSumOf(graph, row));
  for (let link = 0; link < links.to.length; link++) {
    if (links.to[link] === NONE) reactions[links.from[link]] += direct(link) - links.lowOrderConductances[link];
  }
  const probedCount = probed.from.length;
  const ends = groupBy(joined(probed.from, probed.to), graph.count);
  const linkGroups = groupsOf(lanes, ends.starts, groups[rows.all.count]);
  const quads = new Uint32Array(TRUE_QUAD_WORDS * Math.max(1, rows.all.count));
  const pairs = new Uint32Array(GROUP_WORDS * Math.max(1, linkGroups[rows.all.count]));
  const [quadFloats, pairFloats] = [new Float32Array(quads.buffer), new Float32Array(pairs.buffer)];
  const putWords = (floats: Float32Array, at: number, value: number): void => {
    floats[at] = value * storage.scale;
    floats[at + 4] = value * storage.scale - floats[at];
  };

  for (let lane = 0; lane < lanes.length; lane++) {
    const row = lanes[lane];
    const quad = lane >> 2;
    putWords(quadFloats, TRUE_QUAD_WORDS * quad + (lane & 3), reactions[row]);
    if ((lane & 3) < 2) quads[TRUE_QUAD_WORDS * quad + 8 + (lane & 1)] = linkGroups[quad + (lane & 1)];
    let word = GROUP_WORDS * groups[quad] + (lane & 3);
    for (let entry = graph.starts[row]; entry < graph.starts[row + 1]; entry++, word += GROUP_WORDS) {
      putWords(pairFloats, word, direct(entryLinks[entry]) + graph.inflows[entry]);
    }
    word = GROUP_WORDS * linkGroups[quad] + (lane & 3);
    for (let at = ends.starts[row]; at < ends.starts[row + 1]; at++, word += GROUP_WORDS) {
      pairs[word] = ends.members[at] % probedCount;
      pairFloats[word + 4] = ends.members[at] < probedCount ? 1 : -1;
    }
  }
  return { quads, pairs };
}

export function networkMatrix(stream: Stream, vectors: GpuVectors, parts: MatrixParts): Matrix {
  const { memory } = stream;
  const { network, graph, rows } = parts;
  const probed = pickLinks(
    network.links,
    counting(network.links.from.length).filter((link) => isProbed(network.links, link)),
  );
  const count = probed.from.length;
  const [unknowns, reactions] = [new Uint32Array(0), new Float64Array(0)];
  const { links, terms } = packNetwork(
    { links: probed, probes: network.probes, unknowns, extraCells: unknowns, reactions, volumes: reactions },
    new SlotMap([graph.count, 1, 1], unknowns),
    rows.storage.scale,
  );
  const { quads, pairs } = packRows(parts, probed);
  const fluxes = memory.allocate('fluxes of links', 8 * count);
  const ofLinks = { links: memory.holding('links', links), terms: memory.holding('terms of probes', terms), fluxes };
  const ofRows = {
    trueQuads: memory.holding('true rows', quads),
    pairs: memory.holding('true weights', pairs),
    fluxes,
  };

  function multiply(x: GPUBuffer, f: GPUBuffer | null, output: GPUBuffer): void {
    const flags = { WIDE: f !== null };
    const resources = { ...ofLinks, network: { count, vectorLength: vectors.length }, x };
    stream.dispatch('band/link-fluxes', { flags, resources, invocations: count });
    // No row writes the vector's padding.
    stream.clear(output);
    stream.dispatch('refinement/apply', { ...rows.launch(rows.all, { ...ofRows, x, f, output }, 0), flags });
  }

  return {
    apply: (x, y) => multiply(x, null, y),
    residual(x, f, r, squaredNorm) {
      multiply(x, f, r);
      if (squaredNorm) vectors.dot(r, r, squaredNorm);
    },
  };
}
