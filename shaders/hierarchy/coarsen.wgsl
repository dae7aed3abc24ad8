// Gives every block one coarse unknown, and lists the blocks for which that may be wrong.
// #use hierarchy/coarse-faces

// Without it every block stays whole.
override SPLITS = true;

// Cells of a block are numbered x + 2y + 4z. Bit m of `joined.x` says that cell m is joined to cell m + 1, and so on.
fn isConnected(members: u32, joined: vec3u) -> bool {
  const STEPS = vec3u(1, 2, 4);
  var reached = members & (~members + 1);
  for (var round = 0; round < 7; round++) {
    let spread = ((vec3u(reached) & joined) << STEPS) | ((vec3u(reached) >> STEPS) & joined);
    reached |= spread.x | spread.y | spread.z;
  }
  return reached == members;
}

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = indexOf(invocation);
  if index >= blockCount() { return; }
  let block = unflatten(index, coarse.cells);
  let first = block << shape.pairing;
  let last = lastCellOf(block);

  let factors = faceFactors(block);
  var outward = vec3f(0);
  var flows = vec3f(0);
  var rowSums = vec2f(0);
  var members = 0u;
  var joined = vec3u(0);
  var irregular = false;
  // The strongest edges of the four cells visited last. Counting down, they include each cell's upper neighbours.
  var recent = vec4f(0);
  var recentSpeeds = vec4f(0);
  for (var member = select(3, 7, HAS_Z); member >= 0; member--) {
    let place = first + ((vec3u(u32(member)) >> vec3u(0, 1, 2)) & vec3u(1));
    let node = firstInCell(min(place, last));
    var low = vec3f(conductanceAt(node.cell, 0), conductanceAt(node.cell, 2), 0);
    var high = vec3f(conductanceAt(node.cell, 1), conductanceAt(node.cell, 3), 0);
    if HAS_Z {
      low.z = conductanceAt(node.cell, 4);
      high.z = conductanceAt(node.cell, 5);
    }
    let either = max(low, high);
    let speed = speedOf(node);
    let strongest = max(either.x, max(either.y, either.z)) + speed;
    if all(place <= last) && isOpen(node.cell) {
      let bit = 1u << u32(member);
      var strengths = high;
      if HAS_FLOW {
        let outflows = vec3f(outflowAt(node.cell, 1), outflowAt(node.cell, 3), outflowAt(node.cell, 5));
        let carried = abs(outflows) + rules.joinsAcrossFlow * min(vec3f(speed), recentSpeeds.xyw);
        strengths += select(vec3f(0), carried, high > vec3f(0));
        let leaving = select(vec3f(0), rules.flowFactor * outflows, (place == last) & (high > vec3f(0)));
        outward += counterflow(flows, leaving);
        flows += leaving;
      }
      let strong = (place < last) & (strengths >= rules.strength * max(vec3f(strongest), recent.xyw));
      joined |= select(vec3u(0), vec3u(bit), strong);
      members |= bit;
      outward += select(vec3f(0), factors * high, place == last);
      rowSums += coarseRowSums(node);
      irregular = irregular || inBand(node) || strongest == 0;
    }
    recent = vec4f(strongest, recent.xyz);
    recentSpeeds = vec4f(speed, recentSpeeds.xyz);
  }

  let hasFaces = vec3f(coarse.cells > vec3u(1));
  let faces = hasFaces * outward;
  writeFaces(slotIn(coarse.cells, block), faces, hasFaces * flows, rowSums, members != 0);
  if SPLITS && (irregular || !isConnected(members, joined)) {
    atomicStore(&ledger.blocks[atomicAdd(&ledger.irregularBlocks, 1)], index);
    _ = mark(block, LISTED);
  }
}
