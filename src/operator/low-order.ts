/**
 * The finest levels for a matrix that the box's stencil does not hold alone. They have the form of the coarse ones:
 * stored faces, and a band for the cells that have or touch an extra unknown.
 */
import { registerShaders } from '../gpu/shader.ts';
import type { Stream } from '../gpu/stream.ts';
import { wordsOf } from '../gpu/vectors.ts';
import { Placement, rowSumsAt, uploadBand } from '../multigrid/band.ts';
import { endsOf, joined, type Graph } from '../multigrid/graph.ts';
import { indicesWhere, groupBy, NONE } from '../multigrid/groups.ts';
import type { TopLevels } from '../multigrid/hierarchy.ts';
import { faceLayout, faceMedium, Operator, type Band, type LevelFlow } from '../multigrid/operator.ts';
import { refinedLevels, type HostLevel } from '../multigrid/refined-levels.ts';
import type { BandRows } from './band-rows.ts';
import type { BoxMatrix } from './box-matrix.ts';
import { fittedConductance } from './convection/scheme.ts';
import { Selection } from './selection.ts';
import { shaders } from './shaders.generated.ts';

/** As in shaders/media/face-layout.wgsl. */
const [ROW_SUM_PLANE, WALL_PLANE, FLOW_PLANE] = [3, 4, 5];
const BAND_TAG = 0x80800000;

export interface LowOrder extends TopLevels {
  /** The reciprocal of the diagonal, for all rows on the GPU and for the band's on the host. */
  readonly rowWeights: GPUBuffer;
  readonly bandWeights: Float64Array;
  /** Each unknown's share of a cell. It is wide if a float cannot hold that. */
  readonly volumes: GPUBuffer;
}

/** Sets the high word of some entries of a vector, once. */
async function setEntries(
  stream: Stream,
  vector: GPUBuffer,
  slots: Uint32Array<ArrayBuffer>,
  words: Float32Array<ArrayBuffer>,
): Promise<void> {
  const selection = new Selection(stream, slots, 0);
  await selection.write(vector, words, 'set-high');
  await stream.submit();
  selection.free();
}

/** As in shaders/cycle/colour.wgsl. */
function colourOf({ shape, placement }: HostLevel, cell: number): number {
  return shape.axes.reduce((colour, { cells, periodic }, axis) => {
    const index = placement.indexOf(cell, axis);
    return colour ^ (index & 1) ^ (periodic && cells % 2 === 1 && index === cells - 1 ? 2 : 0);
  }, 0);
}

/** The extra unknowns come first, and then the cells by colour. `rows` has the row of each of these cells, or else 0. */
function bandOf(stream: Stream, level: HostLevel): { band: Band; rows: Uint32Array } {
  const { graph, placement } = level;
  const { cellCount, extraCells } = placement;
  const rows = new Uint32Array(cellCount);
  for (const cell of extraCells) rows[cell] = 1;
  graph.to.forEach((to, link) => {
    const from = graph.from[link];
    if (to !== NONE && Math.max(from, to) >= cellCount) rows[placement.cellOf(from)] = rows[placement.cellOf(to)] = 1;
  });
  const cells = level.cells.filter((cell) => rows[cell]);
  const { starts, members } = groupBy(
    cells.map((cell) => colourOf(level, cell)),
    4,
  );
  const order = joined(
    extraCells.map((_, extra) => cellCount + extra),
    members.map((member) => cells[member]),
  );
  members.forEach((member, place) => (rows[cells[member]] = extraCells.length + place));
  // Each extra unknown goes straight after its cell's own in the cell's list.
  const nextInCell = new Uint32Array(order.length).fill(NONE);
  extraCells.forEach((cell, extra) => ([nextInCell[extra], nextInCell[rows[cell]]] = [nextInCell[rows[cell]], extra]));
  const colours = [0, 1, 2, 3].map((colour) => ({
    firstRow: extraCells.length + starts[colour],
    count: starts[colour + 1] - starts[colour],
  }));
  return { band: uploadBand(stream, level, order, colours, nextInCell), rows };
}

/** Writes a level's cells over those of the box. Each has the faces on its high sides. */
async function storeCells(stream: Stream, planes: GPUBuffer, level: HostLevel, bandRows?: Uint32Array): Promise<void> {
  const { graph, ends, placement, cells } = level;
  const { planes: count } = faceLayout(graph.flows !== undefined);
  const [slots, floats] = [new Uint32Array(count * cells.length), new Float32Array(2 * count * cells.length)];
  const words = new Uint32Array(floats.buffer);
  cells.forEach((cell, index) => {
    const first = count * index;
    for (let plane = 0; plane < count; plane++)
      slots[first + plane] = plane * placement.boxSlots + placement.slot(cell);
    [floats[2 * (first + ROW_SUM_PLANE)], floats[2 * (first + WALL_PLANE)]] = rowSumsAt(level, cell);
    if (bandRows?.[cell]) words[2 * (first + ROW_SUM_PLANE)] = BAND_TAG + bandRows[cell];
    for (let at = ends.starts[cell]; at < ends.starts[cell + 1]; at++) {
      const [link, isTo] = [ends.members[at] >> 1, ends.members[at] & 1];
      const [other, direction] = [(isTo ? graph.from : graph.to)[link], graph.directions[link] ^ isTo];
      if (other >= placement.cellCount || other === cell || direction % 2 === 0) continue;
      floats[2 * (first + (direction >> 1))] += graph.conductances[link];
      if (graph.flows) floats[2 * (first + FLOW_PLANE + (direction >> 1))] += (isTo ? -1 : 1) * graph.flows[link];
    }
  });
  await setEntries(stream, planes, slots, floats);
}

/** Over the box and the graph. */
function flowOf({ flow: ofBox }: Operator, { to, directions, conductances, flows }: Graph): LevelFlow | undefined {
  if (!ofBox || !flows) return undefined;
  const peclet = [...ofBox.peclet, 0];
  flows.forEach((flow, link) => {
    const axis = directions[link] >> 1;
    if (to[link] !== NONE && flow) peclet[axis] = Math.max(peclet[axis], Math.abs(flow) / conductances[link]);
  });
  return { peclet: peclet.slice(0, 3), isClosed: ofBox.isClosed };
}

function diagonalsOf({ rowSums, from, to, conductances, flows }: Graph): Float64Array {
  const diagonals = rowSums.slice();
  conductances.forEach((conductance, link) => {
    const flow = flows?.[link] ?? 0;
    const fitted = fittedConductance(conductance, flow);
    diagonals[from[link]] += fitted + Math.max(-flow, 0);
    if (to[link] !== NONE) diagonals[to[link]] += fitted + Math.max(flow, 0);
  });
  return diagonals;
}

/** `graph` has the band's rows. If `whole` is given the levels are those of that graph, which has all rows. */
export async function lowOrderOf(
  stream: Stream,
  box: BoxMatrix,
  band?: BandRows & { graph: Graph },
  whole?: Graph,
): Promise<LowOrder> {
  registerShaders(shaders);
  const { memory } = stream;
  const { shape, cells: counts, slots, vectorLength } = box.operator;
  const graph = (whole ?? band?.graph)!;
  const hasFlow = graph.flows !== undefined;
  const placement = new Placement(counts, band?.extraCells ?? new Uint32Array(0));
  const isWide = band?.volumes.some((volume) => volume !== Math.fround(volume));
  const planes = memory.allocate('faces of the finest level', 4 * faceLayout(hasFlow).planes * slots);
  const rowWeights = memory.allocate('weights of rows', 4 * vectorLength);
  const volumes = memory.allocate('volumes', (isWide ? 8 : 4) * vectorLength);
  const resources = { x: null, planes, rowWeights, volumes, marches: { rows: 0, marchesInPlane: 0 } };
  stream.dispatch(
    'band/store-faces',
    box.operator.on({ resources, invocations: slots / 4, bytes: box.operator.passBytes(7) }),
  );

  let bandWeights = new Float64Array(0);
  if (band) {
    const [bandSlots, diagonals] = [placement.slots(band.unknowns), diagonalsOf(band.graph)];
    bandWeights = new Float64Array(band.unknowns).map((unknown) =>
      diagonals[unknown] > 0 ? 1 / diagonals[unknown] : 0,
    );
    await setEntries(stream, rowWeights, bandSlots, wordsOf(bandWeights));
    await setEntries(stream, volumes, bandSlots, wordsOf(band.volumes));
    const lowWords = band.volumes.map((volume) => volume - Math.fround(volume));
    if (isWide)
      await setEntries(
        stream,
        volumes,
        bandSlots.map((slot) => vectorLength + slot),
        wordsOf(lowWords),
      );
  }

  const cells = whole
    ? indicesWhere(placement.cellCount, (cell) => !box.coefficients.solid?.[cell])
    : band!.unknowns.subarray(0, band!.unknowns.length - placement.extraCells.length);
  const finest = { graph, ends: endsOf(graph), shape, placement, cells };
  const { levels, base } = band?.refinement
    ? refinedLevels(stream, finest, band.refinement, planes)
    : { levels: [], base: finest };
  const stored = base.placement.extraCells.length > 0 ? bandOf(stream, base) : undefined;
  await storeCells(stream, planes, base, stored?.rows);
  const operator = new Operator(shape, faceMedium(planes, stored?.band.buffer ?? null, hasFlow), {
    depth: levels.length,
    band: stored?.band,
    length: levels.length > 0 ? undefined : vectorLength,
    flow: flowOf(box.operator, base.graph),
  });
  return { refined: levels, base: operator, rowWeights, bandWeights, volumes };
}
