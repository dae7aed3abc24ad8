/**
 * Builds the next level of a varying medium on the GPU. A block gets one coarse unknown for each of its strongly
 * connected pieces, and the coarse matrix is PᵀAP, rescaled for the distance between centres.
 */
import type { Resources } from '../gpu/dispatch.ts';
import type { Stream } from '../gpu/stream.ts';
import type { UniformValues } from '../gpu/uniforms.ts';
import type { Vectors } from './cycle.ts';
import { FAST_FLOW, type IrregularBlocks } from './level.ts';
import { faceLayout, faceMedium, Operator, type Band } from './operator.ts';
import { cellsOf, coarsen, pairingOf, product, shapeUniform, slotsOf, wallStretch, type Shape } from './shape.ts';

/** As in shaders/media/face-layout.wgsl and the ledger of shaders/hierarchy/coarsening.wgsl. */
export const ROW_WORDS = 7;
const LEDGER_WORDS = 9;

/** See `Coarsening.overcorrection`. Full multigrid needs the true coarse discretisation, which is 1. */
export const OVERCORRECTION = 0.9;

/** See `Rules` of shaders/hierarchy/coarsening.wgsl. */
export const [STRENGTH, DANGLING, HOLD] = [0.1, 0.8, 8];

/** Across the streamlines a coarser upwind scheme diffuses twice as much, so its correction falls short (Brandt and Yavneh). */
const FLOW_CORRECTION = 1.15;
/** From this largest cell Péclet number on, most blocks of a closed flow split across it. */
const ALONG_STREAMLINES = 16;

export interface Coarsening {
  /**
   * The share of the rescaling that is applied. At 1 a mode that a coarse unknown holds exactly, such as a drop behind
   * a thin film, is corrected twice over, and the second visit of a W-cycle takes the correction away again.
   */
  readonly overcorrection: number;
  /** The label of the first sealed region that this level may find. */
  readonly firstLabel: number;
  /** An unknown's row sum up to this is left out of the next level. */
  readonly weakRowSum?: number;
}

export interface SplitLevel {
  readonly coarse: Operator;
  readonly irregular: IrregularBlocks | undefined;
  /** The regions without a row sum that have shrunk to one unknown on the fine level. */
  readonly sealedRegions: number;
}

export function wallFactor(shape: Shape, axis: number, end: number, overcorrection: number): number {
  return 1 / (1 + overcorrection * (wallStretch(shape, axis, end) - 1));
}

function rulesFor(fine: Operator, { overcorrection: given, firstLabel, weakRowSum = 0 }: Coarsening): UniformValues {
  const [peclet, isClosed] = [Math.max(0, ...(fine.flow?.peclet ?? [])), fine.flow?.isClosed];
  // Where a flow is coarsened along its streamlines alone, the distances across them stay as they are.
  const overcorrection = isClosed && peclet > ALONG_STREAMLINES ? 0 : given;
  const factors = (end: number): number[] => [0, 1, 2].map((axis) => wallFactor(fine.shape, axis, end, overcorrection));
  return {
    strength: STRENGTH,
    hold: HOLD,
    joinsAcrossFlow: Number(!isClosed),
    // Once a single cell is left every unknown must join another, or the levels would never end.
    dangling: product(fine.cells) > 1 ? DANGLING : 0,
    overcorrection,
    firstLabel,
    weakRowSum,
    flowFactor: peclet > FAST_FLOW ? 1 / FLOW_CORRECTION : 1,
    lowWallFactor: factors(0),
    highWallFactor: factors(1),
  };
}

function allocateFaces({ memory }: Stream, fine: Operator, shape: Shape): GPUBuffer {
  return memory.allocate('faces of a coarse level', 4 * faceLayout(!!fine.flow).planes * slotsOf(cellsOf(shape)));
}

function allocateBand(
  stream: Stream,
  extras: number,
  edges: number,
  cellsByColour: number[],
  edgeWords: number,
): Band & { rows: number } {
  let rows = extras;
  const colours = cellsByColour.map((count) => ({ firstRow: (rows += count) - count, count }));
  const buffer = stream.memory.allocate('band of a coarse level', 4 * (ROW_WORDS * rows + edgeWords * edges));
  return { buffer, extras, edges, colours, rows };
}

/** The next level with every block left whole. `fill` records its coefficients, and needs no readback. */
export function wholeBlocks(
  stream: Stream,
  fine: Operator,
  overcorrection: number,
): { coarse: Operator; faces: GPUBuffer; fill(): void } {
  const shape = coarsen(fine.shape);
  const faces = allocateFaces(stream, fine, shape);
  const ledger = stream.memory.allocate('placeholder', 4 * (LEDGER_WORDS + 1));
  const rules = rulesFor(fine, { overcorrection, firstLabel: 0 });
  const launch = fine.on({
    flags: { SPLITS: false },
    resources: { coarse: shapeUniform(shape), rules, ledger, coarseFaces: faces },
    invocations: product(cellsOf(shape)),
    bytes: fine.passBytes(0) + faces.size,
  });
  const coarse = new Operator(shape, faceMedium(faces, null), { depth: fine.depth + 1 });
  return { coarse, faces, fill: () => stream.dispatch('hierarchy/coarsen', launch) };
}

/** `scratch` is two vectors of the fine level. They are left at 0. */
export async function splitBlocks(
  stream: Stream,
  fine: Operator,
  scratch: Vectors,
  coarsening: Coarsening,
): Promise<SplitLevel> {
  const { memory } = stream;
  const shape = coarsen(fine.shape);
  const blockCount = product(cellsOf(shape));
  const faces = allocateFaces(stream, fine, shape);
  const parents = memory.allocate('map to a coarse level', 4 * fine.vectorLength);
  const ledger = memory.allocate('list of blocks', 4 * (LEDGER_WORDS + 2 * blockCount));
  const noBand = memory.allocate('placeholder', 0);
  const shared = {
    coarse: shapeUniform(shape),
    rules: rulesFor(fine, coarsening),
    ledger,
    parents,
    coarseFaces: faces,
  };

  // The host does not know how long the list is, so these kernels share it out themselves.
  const onList = (kernel: 'split' | 'assemble', resources: Resources): void => {
    const invocations = Math.min(blockCount, stream.context.tuning.invocations);
    stream.dispatch(`hierarchy/${kernel}`, fine.on({ resources: { ...shared, ...resources }, invocations, bytes: 0 }));
  };
  const assemble = (coarseBand: GPUBuffer, params: UniformValues): void =>
    onList('assemble', { firstMember: scratch.x, nextMember: scratch.b, coarseBand, params });

  const bytes = fine.passBytes(0) + faces.size;
  stream.dispatch('hierarchy/coarsen', fine.on({ resources: shared, invocations: blockCount, bytes }));
  onList('split', { strongest: scratch.x, pieces: scratch.b });
  assemble(noBand, { fill: false, firstRowOfColour: [0, 0, 0, 0], firstEdgeWord: 0 });
  const counts = new Uint32Array(await stream.read([{ buffer: ledger, bytes: 4 * LEDGER_WORDS }]));
  const [count, , extras, sealedRegions, edges, ...cellsByColour] = counts;

  const band =
    extras > 0 ? allocateBand(stream, extras, edges, cellsByColour, faceLayout(!!fine.flow).edgeWords) : undefined;
  if (band) {
    const firstRowOfColour = band.colours.map((colour) => colour.firstRow);
    assemble(band.buffer, { fill: true, firstRowOfColour, firstEdgeWord: ROW_WORDS * band.rows });
  }
  const irregular = count > 0 ? { count, parents, blocks: memory.allocate('irregular blocks', 4 * count) } : undefined;
  if (irregular) stream.copy(ledger, 4 * LEDGER_WORDS, irregular.blocks, 0, 4 * count);
  stream.clear(scratch.x);
  stream.clear(scratch.b);
  await stream.submit();
  for (const buffer of irregular ? [ledger, noBand] : [ledger, noBand, parents]) memory.free(buffer);

  const flow = fine.flow && {
    ...fine.flow,
    peclet: fine.flow.peclet.map((number, axis) => (pairingOf(fine.shape)[axis] ? 2 * number : number)),
  };
  const coarse = new Operator(shape, faceMedium(faces, band?.buffer ?? null, !!flow), {
    depth: fine.depth + 1,
    band,
    flow,
  });
  return { coarse, irregular, sealedRegions };
}
