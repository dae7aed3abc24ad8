/** The levels under the graph of a composite grid, for the cycle of the box. */
import type { Stream } from '../../gpu/stream.ts';
import type { CycleLevel, Levels, Vectors } from '../../multigrid/cycle.ts';
import type { Grid, Triple } from '../../problem/checked.ts';
import { aggregate } from './aggregate.ts';
import { factorGraph } from './bottom.ts';
import { counting } from './cells.ts';
import { coarsenGraph } from './coarsen.ts';
import type { Graph } from './graph.ts';
import { relaxationOf } from './relaxation.ts';
import { Rows, type Storage } from './rows.ts';
import { transferOf, type Transfer } from './transfer.ts';

/** A level this small is solved exactly. */
const BOTTOM_UNKNOWNS = 200;

/** Across the streamlines a coarser upwind scheme diffuses twice as much, so its correction falls short (Brandt and Yavneh). */
const FLOW_CORRECTION = 1.15;

interface LevelParts {
  readonly rows: Rows;
  readonly transfer: Transfer;
  readonly carried: boolean;
}

export interface GraphHierarchy extends Levels {
  /** The finest level's. */
  readonly rows: Rows;
}

function levelOf(
  stream: Stream,
  { rows, transfer, carried }: LevelParts,
  depth: number,
  unknowns: [number, number],
): CycleLevel {
  const residual = stream.memory.allocate('residual of a level', 4 * rows.storage.vectorLength);
  return {
    unknowns,
    smooth({ x, b }, sweeps, stage) {
      if (stage === 'from-zero') stream.clear(x);
      const colours = stage === 'after' && !carried ? rows.colours.toReversed() : rows.colours;
      for (let sweep = 0; sweep < sweeps; sweep++) {
        for (const colour of colours) stream.dispatch('refinement/relax', rows.launch(colour, { x, b }, depth));
      }
    },
    restrict({ x, b }, coarse) {
      stream.dispatch('refinement/level-residual', rows.launch(rows.all, { x, b, output: residual }, depth));
      transfer.down(residual, coarse.b, 'set');
    },
    prolong: (x, coarseX) => transfer.up(coarseX, x, 'add', carried ? FLOW_CORRECTION : 1),
  };
}

export function buildGraphHierarchy(stream: Stream, finest: Graph, finestStorage: Storage, grid: Grid): GraphHierarchy {
  const levels: CycleLevel[] = [];
  const coarseVectors: Vectors[] = [];
  let [graph, storage] = [finest, finestStorage];
  let block: Triple = [1, 1, 1];
  let finestRows: Rows | undefined;
  while (graph.count > BOTTOM_UNKNOWNS) {
    const aggregates = aggregate(graph, block, grid);
    const { count, parents, merged } = aggregates;
    block = aggregates.block;
    const relaxation = relaxationOf(graph, merged, grid.dimension);
    const rows = new Rows(stream, graph, storage, relaxation);
    const coarse = { slots: counting(count), vectorLength: count, scale: storage.scale };
    const transfer = transferOf(stream, parents, storage, coarse, levels.length);
    levels.push(levelOf(stream, { rows, transfer, carried: relaxation.carried }, levels.length, [graph.count, count]));
    const allocate = (): GPUBuffer => stream.memory.allocate('vector of a coarse level', 4 * count);
    coarseVectors.push({ x: allocate(), b: allocate() });
    finestRows ??= rows;
    [graph, storage] = [coarsenGraph(graph, aggregates), coarse];
  }
  const rows =
    finestRows ?? new Rows(stream, graph, storage, relaxationOf(graph, new Uint8Array(graph.count), grid.dimension));
  return { levels, coarseVectors, bottom: factorGraph(stream, graph, storage, levels.length), rows };
}
