// Redoes the restriction for irregular blocks, one sum for each piece. It also zeroes the correction of the pieces.
// #use hierarchy/blocks
// #use cycle/cell-row

struct Params { count: u32 }

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage> blocks: array<u32>;
@group(0) @binding(2) var<storage> parents: array<u32>;
@group(0) @binding(3) var<storage> x: array<f32>;
@group(0) @binding(4) var<storage> b: array<f32>;
@group(0) @binding(5) var<storage, read_write> coarseB: array<f32>;
@group(0) @binding(6) var<storage, read_write> coarseX: array<f32>;

fn residualOf(node: Node) -> f32 {
  if inBand(node) { return bandRow(node.row).residual; }
  return cellRow(node.cell).residual;
}

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = indexOf(invocation);
  if index >= params.count { return; }
  let block = unflatten(blocks[index], coarse.cells);
  var firstPiece = 0.0;
  // A block's extra unknowns are consecutive. These are the ones that have been zeroed.
  var zeroed = Run(0, 0);
  for (var node = firstInBlock(block); node.slot != NONE; node = nextInBlock(node)) {
    let entry = parents[node.slot];
    let residual = residualOf(node);
    if entry == 0 {
      firstPiece += residual;
    } else if entry < ORPHAN {
      if zeroed.end == 0 { zeroed = Run(entry, entry); }
      while entry < zeroed.first || entry >= zeroed.end {
        let extra = select(zeroed.end, zeroed.first - 1, entry < zeroed.first);
        coarseB[extra] = 0;
        coarseX[extra] = 0;
        zeroed = Run(min(zeroed.first, extra), max(zeroed.end, extra + 1));
      }
      coarseB[entry] += residual;
    }
  }
  coarseB[parentSlot(0, block)] = firstPiece;
}
