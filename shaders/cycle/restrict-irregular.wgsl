// Redoes the restriction for irregular blocks, one sum for each piece. It also zeroes the correction of the pieces.
// #use hierarchy/blocks

struct Params { count: u32 }

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage> blocks: array<u32>;
@group(0) @binding(2) var<storage> parents: array<u32>;
@group(0) @binding(3) var<storage> x: array<f32>;
@group(0) @binding(4) var<storage> b: array<f32>;
@group(0) @binding(5) var<storage, read_write> coarseB: array<f32>;
@group(0) @binding(6) var<storage, read_write> coarseX: array<f32>;

fn residualOf(node: Node) -> f32 {
  let own = x[node.slot];
  var residual = b[node.slot] - sinkOf(node) * own;
  let edges = edgesOf(node);
  for (var number = edges.first; number < edges.end; number += 2) {
    let edge = edgeOf(node, number);
    residual -= edge.conductance * (own - x[edge.slot]);
  }
  return residual;
}

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = indexOf(invocation);
  if index >= params.count { return; }
  let block = unflatten(blocks[index], coarse.cells);
  coarseB[parentSlot(0, block)] = 0;
  for (var node = firstInBlock(block); node.slot != NONE; node = nextInBlock(node)) {
    let entry = parents[node.slot];
    if entry != 0 && entry < ORPHAN {
      coarseB[entry] = 0;
      coarseX[entry] = 0;
    }
  }
  for (var node = firstInBlock(block); node.slot != NONE; node = nextInBlock(node)) {
    let entry = parents[node.slot];
    if entry < ORPHAN { coarseB[parentSlot(entry, block)] += residualOf(node); }
  }
}
