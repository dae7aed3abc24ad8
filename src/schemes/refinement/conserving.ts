/**
 * A network's residual link by link. Rows hold their own copies of each weight, and the rounding of those makes a little
 * u out of nothing, which a deep well then keeps. Here both ends of a link take the very same flux.
 */
import { packNetwork, SlotMap } from '../../operator/band-layout.ts';
import { NONE } from '../../operator/band-rows.ts';
import type { Residual } from '../../operator/system.ts';
import type { Stream } from '../../gpu/stream.ts';
import { wordsOf } from '../../gpu/vectors.ts';
import { counting } from './cells.ts';
import type { Network } from './network.ts';
import type { Storage } from './rows.ts';

/** As `Flow` in shaders/refinement/link-flows.wgsl. */
const FLOW_WORDS = 4;

function packFlows({ links: { from, to, flows } }: Network, { slots, scale }: Storage): Uint32Array<ArrayBuffer> {
  const rates = new Uint32Array(wordsOf(flows, scale).buffer);
  const words = new Uint32Array(FLOW_WORDS * Math.max(1, flows.length));
  flows.forEach((flow, link) => {
    const upstream = flow < 0 && to[link] !== NONE ? to[link] : from[link];
    words.set([rates[2 * link], rates[2 * link + 1], slots[upstream]], FLOW_WORDS * link);
  });
  return words;
}

export function conservingResidual(stream: Stream, network: Network, storage: Storage): Residual {
  const { memory } = stream;
  const [rowCount, linkCount] = [network.reactions.length, network.links.from.length];
  const unknowns = counting(rowCount);
  const rows = { ...network, unknowns, extraCells: new Uint32Array(0) };
  const packed = {
    ...packNetwork(rows, new SlotMap([rowCount, 1, 1], unknowns), storage.scale),
    flows: packFlows(network, storage),
  };
  const buffers = Object.fromEntries(
    Object.entries(packed).map(([name, words]) => [name, memory.holding(`${name} of a network`, words)]),
  );
  const fluxes = memory.allocate('fluxes of links', 8 * linkCount);
  const steps = [
    ['band/link-fluxes', linkCount],
    ['refinement/link-flows', linkCount],
    ['band/rows', rowCount],
  ] as const;
  return {
    residual(x, f, output) {
      // No row writes the vector's padding.
      stream.clear(output);
      for (const [kernel, count] of steps) {
        const resources = { ...buffers, fluxes, x, f, output, network: { count, vectorLength: storage.vectorLength } };
        stream.dispatch(kernel, { flags: { WIDE: true }, resources, invocations: count });
      }
    },
  };
}
