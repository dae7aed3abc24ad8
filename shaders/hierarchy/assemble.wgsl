// The coarse rows of the listed blocks, from the edges of their pieces. It runs twice: to find the band and count it,
// and, once that has been allocated, to fill it.
//
// Atomic counters decide where a row lies but never what it holds, so that results repeat bit for bit.
// #use hierarchy/coarse-faces
// #use cycle/colour

struct Params { firstRowOfColour: vec4u, firstEdgeWord: u32, fill: u32 }

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage> parents: array<u32>;
// The members of each piece, as linked lists.
@group(0) @binding(2) var<storage, read_write> firstMember: array<u32>;
@group(0) @binding(3) var<storage, read_write> nextMember: array<u32>;
@group(0) @binding(5) var<storage, read_write> coarseBand: array<u32>;

// Edges to one unknown are merged in a small table. When it is full it is written out, and the row lists some twice.
const TABLE_SIZE = 16u;
var<private> tableKeys: array<u32, TABLE_SIZE>;
// The conductance and the outflow.
var<private> tableValues: array<vec2f, TABLE_SIZE>;
var<private> tableLength: u32;
var<private> nextEdgeWord: u32;
var<private> writing: bool;

fn emptyTable() {
  for (var entry = 0u; entry < select(0, tableLength, writing); entry++) {
    let word = nextEdgeWord + edgeWords() * entry;
    coarseBand[word] = tableKeys[entry];
    coarseBand[word + 1] = bitcast<u32>(tableValues[entry].x);
    if HAS_FLOW { coarseBand[word + 2] = bitcast<u32>(tableValues[entry].y); }
  }
  nextEdgeWord += edgeWords() * tableLength;
  tableLength = 0;
}

fn addEdge(key: u32, values: vec2f) {
  var entry = 0u;
  while entry < tableLength && tableKeys[entry] != key { entry++; }
  if entry == TABLE_SIZE {
    emptyTable();
    entry = 0;
  }
  let before = select(vec2f(0), tableValues[entry], entry < tableLength);
  tableValues[entry] = before + values + vec2f(counterflow(before.yyy, values.yyy).x, 0);
  tableKeys[entry] = key;
  tableLength = max(tableLength, entry + 1);
}

struct Aggregates { firstMember: u32, firstExtra: u32, extras: u32 }

fn listMembers(block: vec3u) -> Aggregates {
  var first = NONE;
  var lowest = NONE;
  var end = 0u;
  for (var node = firstInBlock(block); node.slot != NONE; node = nextInBlock(node)) {
    let entry = parents[node.slot];
    if entry != 0 && entry < ORPHAN {
      let extra = entry - coarse.slots;
      firstMember[extra] = NONE;
      lowest = min(lowest, extra);
      end = max(end, extra + 1);
    }
  }
  for (var node = firstInBlock(block); node.slot != NONE; node = nextInBlock(node)) {
    let entry = parents[node.slot];
    if entry >= ORPHAN || !isOpen(node.cell) { continue; }
    if entry == 0 {
      nextMember[node.slot] = first;
      first = node.slot;
    } else {
      nextMember[node.slot] = firstMember[entry - coarse.slots];
      firstMember[entry - coarse.slots] = node.slot;
    }
  }
  return Aggregates(first, lowest, end - min(lowest, end));
}

// `faces` and `flows` are the edges to the first unknowns of the cells on the high sides.
struct Row { rowSums: vec2f, faces: vec3f, flows: vec3f, touchesExtra: bool }

fn gatherRow(block: vec3u, slot: u32, first: u32) -> Row {
  let lowFactors = faceFactors(select(block, coarse.cells, block == vec3u(0)) - 1);
  let highFactors = faceFactors(block);
  var row: Row;
  for (var member = first; member != NONE; member = nextMember[member]) {
    let node = nodeAt(member);
    row.rowSums += coarseRowSums(node);
    let edges = edgesOf(node);
    for (var number = edges.first; number < edges.end; number += edgeWords()) {
      let edge = edgeOf(node, number);
      let otherBlock = blockOf(edge.cell);
      let other = parentSlot(parents[edge.slot], otherBlock);
      if edge.conductance == 0 || other == slot { continue; }
      let direction = select(edge.direction, SAME_CELL, all(otherBlock == block));
      let high = (direction & 1) == 1;
      let factor = select(component(select(lowFactors, highFactors, high), direction), 1, direction == SAME_CELL);
      let values = vec2f(factor * edge.conductance, rules.flowFactor * edge.outflow);
      addEdge(other | (direction << DIRECTION_SHIFT), values);
      row.touchesExtra = row.touchesExtra || other >= coarse.slots;
      if high && other < coarse.slots {
        let along = vec3f(alongAxis(direction));
        row.faces += values.x * along + counterflow(row.flows, values.y * along);
        row.flows += values.y * along;
      }
    }
  }
  emptyTable();
  return row;
}

fn writeRow(index: u32, slots: vec2u, firstEdgeWord: u32, row: Row, nextInCell: u32) {
  let start = index * ROW_WORDS;
  coarseBand[start + ROW_SLOT] = slots.x;
  coarseBand[start + ROW_CELL_SLOT] = slots.y;
  coarseBand[start + ROW_FIRST_EDGE] = firstEdgeWord;
  coarseBand[start + ROW_END_EDGE] = nextEdgeWord;
  coarseBand[start + ROW_SUM] = bitcast<u32>(row.rowSums.x);
  coarseBand[start + ROW_WALL_SUM] = bitcast<u32>(row.rowSums.y);
  coarseBand[start + ROW_NEXT_IN_CELL] = nextInCell;
}

// Between the two runs a band cell keeps its place among its colour in the row sum plane, and where its edges start in the
// wall plane.
fn assembleBlock(block: vec3u) {
  let cellSlot = slotIn(coarse.cells, block);
  let rowSumWord = ROW_SUM_PLANE * coarse.slots + cellSlot;
  let wallWord = WALL_PLANE * coarse.slots + cellSlot;
  let colour = colourIn(coarse.cells, coarse.periodic, block);
  let firstRow = params.firstRowOfColour[colour] + coarseFaces[rowSumWord];
  writing = params.fill == 1;
  nextEdgeWord = select(0, params.firstEdgeWord + edgeWords() * coarseFaces[wallWord], writing);

  let pieces = listMembers(block);
  var inBand = pieces.extras > 0;
  for (var piece = 0u; piece <= pieces.extras; piece++) {
    let index = select(pieces.firstExtra + piece - 1, firstRow, piece == 0);
    let slot = select(coarse.slots + index, cellSlot, piece == 0);
    let firstEdgeWord = nextEdgeWord;
    var first = pieces.firstMember;
    if piece > 0 { first = firstMember[index]; }
    let row = gatherRow(block, slot, first);
    inBand = inBand || row.touchesExtra;
    if piece == 0 { writeFaces(cellSlot, row.faces, row.flows, row.rowSums, pieces.firstMember != NONE); }
    if writing {
      writeRow(index, vec2u(slot, cellSlot), firstEdgeWord, row, select(NONE, pieces.firstExtra + piece, piece < pieces.extras));
    }
  }

  if writing {
    coarseFaces[rowSumWord] = BAND_TAG + firstRow;
  } else if inBand {
    _ = mark(block, IN_BAND);
    coarseFaces[rowSumWord] = atomicAdd(&ledger.bandCells[colour], 1);
    coarseFaces[wallWord] = atomicAdd(&ledger.edges, nextEdgeWord / edgeWords());
  }
}

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let count = atomicLoad(&ledger.irregularBlocks) + atomicLoad(&ledger.adjacentBlocks);
  let run = shareOf(invocation, count);
  for (var index = run.first; index < run.end; index += WORKGROUP) {
    let block = listedBlock(index);
    if params.fill == 0 || (atomicLoad(&ledger.blocks[blockCount() + blockIndex(block)]) & IN_BAND) != 0 {
      assembleBlock(block);
    }
  }
}
