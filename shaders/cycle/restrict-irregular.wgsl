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

fn outflow(cell: vec3u, direction: u32, own: f32) -> f32 {
  return conductanceAt(cell, direction) * (own - x[slotOf(neighbourIn(shape.cells, cell, direction))]);
}

// The faces of the box are spelled out, so that the compiler knows each one's direction.
fn residualOf(node: Node) -> f32 {
  let own = x[node.slot];
  var residual = b[node.slot] - rowSumOf(node) * own;
  if inBand(node) {
    let edges = edgesOf(node);
    for (var word = edges.first; word < edges.end; word += 2) {
      residual -= bitcast<f32>(bandWord(word + 1)) * (own - x[bandWord(word) & SLOT_MASK]);
    }
  } else {
    let cell = node.cell;
    residual -= (outflow(cell, 0, own) + outflow(cell, 1, own)) + (outflow(cell, 2, own) + outflow(cell, 3, own));
    if HAS_Z { residual -= outflow(cell, 4, own) + outflow(cell, 5, own); }
  }
  return residual;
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
