// Any level seen as a graph, one unknown at a time: for the kernels that treat box and band alike.
// #use medium
// #use media/face-layout

// `row` is NONE outside the band. `slot` is NONE past the end of a walk.
struct Node { slot: u32, row: u32, cell: vec3u }

struct Edge { slot: u32, cell: vec3u, direction: u32, conductance: f32, outflow: f32 }

fn inBand(node: Node) -> bool {
  return HAS_BAND && node.row != NONE;
}

fn rowWord(row: u32, word: u32) -> u32 {
  return bandWord(row * ROW_WORDS + word);
}

fn firstInCell(cell: vec3u) -> Node {
  return Node(slotOf(cell), firstRowAt(cell), cell);
}

fn nextInCell(node: Node) -> Node {
  var row = NONE;
  if inBand(node) { row = rowWord(node.row, ROW_NEXT_IN_CELL); }
  return Node(select(shape.slots + row, NONE, row == NONE), row, node.cell);
}

fn nodeAt(slot: u32) -> Node {
  if HAS_BAND && slot >= shape.slots {
    let row = slot - shape.slots;
    return Node(slot, row, cellOf(rowWord(row, ROW_CELL_SLOT)));
  }
  return firstInCell(cellOf(slot));
}

fn rowSumOf(node: Node) -> f32 {
  if inBand(node) { return bitcast<f32>(rowWord(node.row, ROW_SUM)); }
  return rowSumAt(node.cell);
}

fn wallSumOf(node: Node) -> f32 {
  if inBand(node) { return bitcast<f32>(rowWord(node.row, ROW_WALL_SUM)); }
  return wallSumAt(node.cell);
}

// Edges are numbered first, first + edgeWords(), … below end. Those of the box may have conductance 0.
fn edgesOf(node: Node) -> Run {
  if inBand(node) { return Run(rowWord(node.row, ROW_FIRST_EDGE), rowWord(node.row, ROW_END_EDGE)); }
  return Run(0, select(4u, 6u, HAS_Z) * edgeWords());
}

fn edgeOf(node: Node, number: u32) -> Edge {
  if inBand(node) {
    let word = bandWord(number);
    let direction = word >> DIRECTION_SHIFT;
    let cell = neighbourIn(shape.cells, node.cell, direction);
    let outflow = select(0, bitcast<f32>(bandWord(number + edgeWords() - 1)), HAS_FLOW);
    return Edge(word & SLOT_MASK, cell, direction, bitcast<f32>(bandWord(number + 1)), outflow);
  }
  let direction = number / edgeWords();
  let cell = neighbourIn(shape.cells, node.cell, direction);
  return Edge(slotOf(cell), cell, direction, conductanceAt(node.cell, direction), outflowAt(node.cell, direction));
}
