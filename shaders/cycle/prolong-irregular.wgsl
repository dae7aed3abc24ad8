// Adds to each unknown of an irregular block the correction of its piece. It then zeroes the coarse cell, so that the
// prolongation of the box, which follows, adds nothing more.
// #use hierarchy/blocks

// With `labels` = 1 the vectors hold the labels of sealed regions, and an orphan takes its own.
struct Params { count: u32, labels: f32 }

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage> blocks: array<u32>;
@group(0) @binding(2) var<storage> parents: array<u32>;
@group(0) @binding(3) var<storage, read_write> x: array<f32>;
@group(0) @binding(4) var<storage, read_write> coarseX: array<f32>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = indexOf(invocation);
  if index >= params.count { return; }
  let block = unflatten(blocks[index], coarse.cells);
  for (var node = firstInBlock(block); node.slot != NONE; node = nextInBlock(node)) {
    let entry = parents[node.slot];
    let orphan = entry >= ORPHAN;
    let inherited = coarseX[parentSlot(select(entry, 0, orphan), block)];
    x[node.slot] += select(inherited, params.labels * f32(entry - ORPHAN), orphan);
  }
  coarseX[parentSlot(0, block)] = 0;
}
