// A block is the cells, at most 2×2×2, that make one cell of the next level.
// #use media/graph

@group(0) @binding(13) var<uniform> coarse: Shape;

// The `parents` map gives an unknown's slot on the next level. It holds 0 for the first unknown of the block's cell,
// the slot of an extra unknown, or ORPHAN for an unknown without edges, plus a label if it has no row sum either.
const ORPHAN = 0x80000000u;

fn blockOf(cell: vec3u) -> vec3u {
  return cell >> shape.pairing;
}

fn blockIndex(block: vec3u) -> u32 {
  return block.x + coarse.cells.x * (block.y + coarse.cells.y * block.z);
}

fn parentSlot(entry: u32, block: vec3u) -> u32 {
  return select(entry, slotIn(coarse.cells, block), entry == 0);
}

fn lastCellOf(block: vec3u) -> vec3u {
  return min((block << shape.pairing) + shape.pairing, shape.cells - 1);
}

// A walk over a block meets closed cells too.
fn firstInBlock(block: vec3u) -> Node {
  return firstInCell(block << shape.pairing);
}

fn nextInBlock(node: Node) -> Node {
  let sibling = nextInCell(node);
  let block = blockOf(node.cell);
  let atEnd = node.cell == lastCellOf(block);
  let carried = vec3(true, atEnd.x, atEnd.x & atEnd.y);
  var next = firstInCell(select(node.cell, select(node.cell + 1, block << shape.pairing, atEnd), carried));
  next.slot = select(next.slot, NONE, all(atEnd));
  if HAS_BAND && sibling.slot != NONE { return sibling; }
  return next;
}
