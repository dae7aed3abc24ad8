/**
 * A network on the GPU, with all that solving it takes. Its unknowns are stored like the cells of a one-dimensional
 * box, so the box's kernels load, read and average them.
 */
import type { Assembly } from '../../operator/assembly.ts';
import { BoxMatrix } from '../../operator/box-matrix.ts';
import { checkCoefficients, exponentOf, weakRowSumOf, type Coefficients } from '../../operator/coefficients.ts';
import { extremesOn } from '../../operator/extremes.ts';
import { Loader } from '../../operator/loader.ts';
import { FloatingRegions } from '../../operator/null-space.ts';
import { shaders as specialShaders } from '../../operator/shaders.generated.ts';
import { withoutLosses } from '../../operator/band-rows.ts';
import { System, type Matrix, type Residual, type SystemParts } from '../../operator/system.ts';
import type { Workspace } from '../../gpu/runner.ts';
import { registerShaders } from '../../gpu/shader.ts';
import { GpuVectors } from '../../gpu/vectors.ts';
import { Cycle, type CyclePlan } from '../../multigrid/cycle.ts';
import { slotOf, slotsOf } from '../../multigrid/shape.ts';
import type { CheckedProblem, Grid } from '../../problem/checked.ts';
import { finestSpacing } from '../../problem/grid.ts';
import { largestOf } from '../../problem/sample.ts';
import { counting } from './cells.ts';
import { conservingResidual } from './conserving.ts';
import type { Composite } from './discretise.ts';
import { withDrift } from './drift-system.ts';
import { driftOf } from './drift.ts';
import { floatingRegionsOf } from './floating.ts';
import { diagonalOf, graphOf } from './graph.ts';
import { buildGraphHierarchy } from './hierarchy.ts';
import { networkMatrix } from './matrix.ts';
import { losslessNetwork, type Network } from './network.ts';
import type { Storage } from './rows.ts';
import { shaders } from './shaders.generated.ts';

export interface NetworkBlueprint {
  readonly network: Network;
  /** From `unitsOf`. Matrices that exchange vectors share it. */
  readonly units: Coefficients;
  /** Added to σ. */
  readonly shift: number;
  readonly method: SystemParts['method'];
  /** Whether norms divide each row by its diagonal. */
  readonly weighsRows?: boolean;
  /** Regions whose reactions are all weak count as floating. `run` then sets their levels. */
  readonly floatsWeakRegions?: boolean;
}

export interface NetworkAssembly extends Assembly {
  readonly storage: Storage;
  readonly matrix: Matrix;
  /** For each unknown, the weight of its row. Empty unless rows are weighed. */
  readonly rowWeights: Float64Array;
  /** Whether `lossless` includes what the flow carries through the walls, so that the outlets must leave that out. */
  readonly carriesThroughWalls: boolean;
}

function rowOfCells(finest: Grid, count: number): Grid {
  const cellCount = Math.max(1, count);
  const h = finestSpacing(finest);
  return {
    dimension: 1,
    cells: [cellCount, 1, 1],
    min: [0, 0, 0],
    max: [h * cellCount, 1, 1],
    spacing: [h, 1, 1],
    cellCount,
  };
}

/** Checks the range of the coefficients, and chooses the power of two that the matrix is held over. */
export function unitsOf({ cells, beta, sigma, links }: Composite, shift: number): Coefficients {
  const solid = new Uint8Array(beta.length).map((_, unknown) => Number(Number.isNaN(beta[unknown])));
  const grid = { ...rowOfCells(cells.mesh.finest, beta.length), cellCount: beta.length };
  const checked = checkCoefficients({ beta, sigma, solid }, grid, shift);
  const { min, max } = checked.beta;
  return {
    beta: { samples: min, min, max },
    sigma: { samples: 0, min: 0, max: 0 },
    solid: undefined,
    betaUnit: min,
    exponent: Math.max(checked.exponent, exponentOf(largestOf(links.flows))),
  };
}

/** A flow is coarsened along its streamlines, so its levels shrink less, and each still needs its second visit. */
function planFor({ solver, velocity }: CheckedProblem): CyclePlan {
  return {
    kind: solver.cycle === 'V' ? 'V' : 'W',
    fineSweeps: 2,
    coarseSweeps: 2,
    shrinkageToRevisit: velocity && 2.5,
  };
}

export async function assembleNetwork(
  workspace: Workspace,
  problem: CheckedProblem,
  { network: steady, units, shift, method, weighsRows, floatsWeakRegions }: NetworkBlueprint,
): Promise<NetworkAssembly> {
  registerShaders({ ...specialShaders, ...shaders });
  const { stream } = workspace;
  const reactions = steady.reactions.map((reaction, row) => reaction + shift * steady.volumes[row]);
  const network = { ...steady, reactions };
  const { finest } = network.cells.mesh;
  const grid = rowOfCells(finest, reactions.length);
  const vectors = new GpuVectors(stream, workspace.pool(slotsOf(grid.cells)));
  const uniform = { ...units, beta: { ...units.beta, max: units.beta.min } };
  const box = await BoxMatrix.build(stream, vectors, { grid, periodic: [false, false, false], walls: [] }, uniform);
  const slots = counting(reactions.length).map((unknown) => slotOf(grid.cells, unknown));
  const storage = { slots, vectorLength: vectors.length, scale: 2 ** -units.exponent };
  const vectorOf = (label: string, values: Float64Array | Uint32Array): GPUBuffer => {
    const floats = new Float32Array(vectors.length);
    for (let unknown = 0; unknown < slots.length; unknown++) floats[slots[unknown]] = values[unknown];
    return stream.memory.holding(label, floats);
  };

  const weakRowSum = floatsWeakRegions ? weakRowSumOf(problem.grid, units.beta) : 0;
  const { labels, totals } = floatingRegionsOf(network, weakRowSum);
  const { graph, entryLinks } = graphOf(network, labels);
  const drift = driftOf(network, graph);
  const hierarchy = buildGraphHierarchy(stream, drift?.graph ?? graph, storage, finest);
  const matrix = networkMatrix(stream, vectors, { network, graph, entryLinks, rows: hierarchy.rows });
  const cycle = new Cycle(stream, hierarchy, planFor(problem));

  const diagonals = new Float64Array(weighsRows ? graph.count : 0).map(
    (_, row) => storage.scale * diagonalOf(graph, row),
  );
  const rowWeights = diagonals.map((diagonal) => diagonal && 1 / diagonal);
  if (weighsRows) vectors.rowWeights = vectorOf('weights of rows', rowWeights);
  const volumes = vectorOf('volumes', network.volumes);
  const layout = totals.length > 0 && {
    count: totals.length,
    volumes,
    labels: vectorOf('labels of regions', labels),
    rowSums: totals.map((total) => total * storage.scale),
  };
  const regions = layout ? await FloatingRegions.labelled(stream, vectors, box.operator, layout) : undefined;
  const preconditioner: SystemParts['preconditioner'] = (operands) => cycle.apply(operands);
  const parts = { matrix, preconditioner, regions, method };
  const system = new System(stream, vectors, drift ? withDrift(stream, vectors, parts, { drift, vectorOf }) : parts);
  const loader = new Loader(workspace, vectors, box);
  const extremesOf = extremesOn(stream, vectors, box.operator, volumes);
  let exchange: Residual | undefined;
  const exchangeOf = (inner: Network): Residual =>
    drift?.columns
      ? conservingResidual(stream, inner, storage)
      : networkMatrix(stream, vectors, { network: inner, ...graphOf(inner, labels), rows: hierarchy.rows });
  // What a trapped flow carries in cancels what it carries on. Rounded apart, the two would move the level.
  const carriesThroughWalls = drift !== undefined && !drift.columns && !regions?.hasWeakOnes;
  const lossless = (): Residual =>
    (exchange ??= exchangeOf(carriesThroughWalls ? withoutLosses(steady) : losslessNetwork(steady)));
  const slowMode = drift && { unseen: drift.excess };
  return {
    vectors,
    box,
    regions,
    system,
    loader,
    volumes,
    extremesOf,
    lossless,
    slowMode,
    storage,
    matrix,
    rowWeights,
    carriesThroughWalls,
  };
}
