// What the kernels that build the next level share: the rules, and their bookkeeping.
// #use hierarchy/blocks
// #use common/geometry

struct Rules {
  // How the walls' conductances shrink, side by side.
  lowWallFactor: vec3f,
  // An edge joins two unknowns if it is at least this share of the strongest edge of either.
  strength: f32,
  highWallFactor: vec3f,
  // An unknown left alone follows an edge in its block that carries this share of all its conductance.
  dangling: f32,
  // It does not if its row sum is this many times that edge and its partner's row sum.
  hold: f32,
  overcorrection: f32,
  firstLabel: u32,
  // A row sum up to this is left out of the next level.
  weakRowSum: f32,
  // The flows of the next level are multiplied by this.
  flowFactor: f32,
  // 1 or 0; see `speedOf`.
  joinsAcrossFlow: f32,
}
@group(0) @binding(14) var<uniform> rules: Rules;

struct Ledger {
  irregularBlocks: atomic<u32>,
  adjacentBlocks: atomic<u32>,
  extras: atomic<u32>,
  labels: atomic<u32>,
  edges: atomic<u32>,
  bandCells: array<atomic<u32>, 4>,
  // A list of the irregular blocks and then those adjacent to an extra unknown; after it, a mark for each block.
  blocks: array<atomic<u32>>,
}
@group(0) @binding(15) var<storage, read_write> ledger: Ledger;

const LISTED = 1u;
const IN_BAND = 2u;

fn blockCount() -> u32 {
  return coarse.cells.x * coarse.cells.y * coarse.cells.z;
}

// Returns whether the block already had the mark.
fn mark(block: vec3u, bit: u32) -> bool {
  return (atomicOr(&ledger.blocks[blockCount() + blockIndex(block)], bit) & bit) != 0;
}

fn listedBlock(index: u32) -> vec3u {
  return unflatten(atomicLoad(&ledger.blocks[index]), coarse.cells);
}

// The largest flow along an edge. An edge's strength is its conductance plus its flow, so a fast flow is coarsened along
// its streamlines. With `joinsAcrossFlow` the speed of its slower end counts too, and only still pockets are kept apart.
fn speedOf(node: Node) -> f32 {
  if !HAS_FLOW { return 0; }
  var speed = 0.0;
  let edges = edgesOf(node);
  for (var number = edges.first; number < edges.end; number += edgeWords()) {
    let edge = edgeOf(node, number);
    if edge.conductance > 0 { speed = max(speed, abs(edge.outflow)); }
  }
  return speed;
}

// PᵀAP sums the conductances between two blocks, though their centres are further apart than their cells'. Dividing by
// that stretch gives the coarse discretisation. This is the factor for the faces on the block's high sides.
fn faceFactors(block: vec3u) -> vec3f {
  let coarseGap = gapAbove(coarse.cells, coarse.lastWidth, block) * vec3f(shape.pairing + 1);
  let stretch = coarseGap / gapAbove(shape.cells, shape.lastWidth, lastCellOf(block));
  return 1 / (1 + rules.overcorrection * (stretch - 1));
}

// Flows that oppose each other cancel in their sum, but still mix the two sides. So that much becomes a conductance.
fn counterflow(one: vec3f, other: vec3f) -> vec3f {
  if !HAS_FLOW { return vec3f(0); }
  return select(vec3f(0), min(abs(one), abs(other)), (one < vec3f(0)) != (other < vec3f(0)));
}

// What an unknown adds to its parent's row sum, and to the walls' share of it.
fn coarseRowSums(node: Node) -> vec2f {
  let low = lowWallsOf(node.cell);
  let high = highWallsOf(node.cell);
  let factor = (dot(low, rules.lowWallFactor) + dot(high, rules.highWallFactor)) / max(dot(low + high, vec3f(1)), 1e-30);
  let rowSum = rowSumOf(node);
  let walls = min(wallSumOf(node), rowSum);
  return select(vec2f(0), vec2f(rowSum - walls, 0) + walls * factor, rowSum > rules.weakRowSum);
}
