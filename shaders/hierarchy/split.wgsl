// Splits each irregular block into its strongly connected pieces, by union–find. The largest piece becomes the coarse
// cell's first unknown and the others extra ones, so that no coarse unknown spans a wall or a jump.
// #use hierarchy/coarsening

// Until its last step a block keeps its union–find forest in `parents`.
@group(0) @binding(0) var<storage, read_write> parents: array<u32>;
@group(0) @binding(1) var<storage, read_write> strongest: array<f32>;
// For the root of a piece: its size (0 without edges), and in the end its entry in `parents`.
@group(0) @binding(2) var<storage, read_write> pieces: array<u32>;

fn rootOf(slot: u32) -> u32 {
  var root = slot;
  while parents[root] != root { root = parents[root]; }
  return root;
}

fn join(a: u32, b: u32) {
  let roots = vec2u(rootOf(a), rootOf(b));
  if roots.x == roots.y { return; }
  let bySize = select(roots, roots.yx, pieces[roots.y] > pieces[roots.x]);
  parents[bySize.y] = bySize.x;
  pieces[bySize.x] += pieces[bySize.y];
}

fn strengthOf(edge: Edge) -> f32 {
  return select(0, edge.conductance + abs(edge.outflow), edge.conductance > 0);
}

fn staysIn(edge: Edge, block: vec3u) -> bool {
  return edge.conductance > 0 && all(blockOf(edge.cell) == block);
}

fn plantForest(block: vec3u) {
  for (var node = firstInBlock(block); node.slot != NONE; node = nextInBlock(node)) {
    var largest = 0.0;
    let edges = edgesOf(node);
    for (var number = edges.first; number < edges.end; number += edgeWords()) {
      largest = max(largest, edgeOf(node, number).conductance);
    }
    parents[node.slot] = node.slot;
    strongest[node.slot] = largest + speedOf(node);
    pieces[node.slot] = u32(largest > 0);
  }
}

fn joinStrongEdges(block: vec3u) {
  for (var node = firstInBlock(block); node.slot != NONE; node = nextInBlock(node)) {
    let edges = edgesOf(node);
    for (var number = edges.first; number < edges.end; number += edgeWords()) {
      let edge = edgeOf(node, number);
      if !staysIn(edge, block) { continue; }
      var strength = strengthOf(edge);
      if HAS_FLOW { strength += rules.joinsAcrossFlow * min(speedOf(node), speedOf(nodeAt(edge.slot))); }
      if strength >= rules.strength * max(strongest[node.slot], strongest[edge.slot]) { join(node.slot, edge.slot); }
    }
  }
}

fn joinDanglingNodes(block: vec3u) {
  for (var node = firstInBlock(block); node.slot != NONE; node = nextInBlock(node)) {
    var total = 0.0;
    var best = Edge(node.slot, node.cell, SAME_CELL, 0, 0);
    var edges = edgesOf(node);
    if pieces[rootOf(node.slot)] != 1 { edges.end = 0; }
    for (var number = edges.first; number < edges.end; number += edgeWords()) {
      let edge = edgeOf(node, number);
      total += strengthOf(edge);
      if staysIn(edge, block) && strengthOf(edge) > strengthOf(best) { best = edge; }
    }
    if strengthOf(best) < rules.dangling * total { continue; }
    // A node that a wall or a penalty holds would hold its partner too, on all coarser levels.
    if rowSumOf(node) <= rules.hold * (strengthOf(best) + rowSumOf(nodeAt(best.slot))) { join(node.slot, best.slot); }
  }
}

// Also points every unknown straight at its root.
fn largestPiece(block: vec3u) -> u32 {
  var largest = NONE;
  var largestSize = 0u;
  for (var node = firstInBlock(block); node.slot != NONE; node = nextInBlock(node)) {
    let root = rootOf(node.slot);
    parents[node.slot] = root;
    if pieces[root] > largestSize {
      largest = root;
      largestSize = pieces[root];
    }
  }
  return largest;
}

fn numberPieces(block: vec3u, largest: u32) {
  var extras = 0u;
  for (var node = firstInBlock(block); node.slot != NONE; node = nextInBlock(node)) {
    extras += u32(parents[node.slot] == node.slot && node.slot != largest && pieces[node.slot] > 0);
  }
  var nextExtra = coarse.slots + atomicAdd(&ledger.extras, extras);
  for (var node = firstInBlock(block); node.slot != NONE; node = nextInBlock(node)) {
    if parents[node.slot] != node.slot { continue; }
    var entry = 0u;
    if pieces[node.slot] == 0 {
      entry = ORPHAN;
      if isOpen(node.cell) && rowSumOf(node) == 0 { entry += rules.firstLabel + atomicAdd(&ledger.labels, 1); }
    } else if node.slot != largest {
      entry = nextExtra;
      nextExtra++;
    }
    pieces[node.slot] = entry;
  }
}

// A block with an edge to an extra unknown needs a row in the band too.
fn assignParents(block: vec3u, irregularBlocks: u32) {
  for (var node = firstInBlock(block); node.slot != NONE; node = nextInBlock(node)) {
    let entry = pieces[parents[node.slot]];
    parents[node.slot] = entry;
    var edges = edgesOf(node);
    if entry == 0 || entry >= ORPHAN { edges.end = 0; }
    for (var number = edges.first; number < edges.end; number += edgeWords()) {
      let edge = edgeOf(node, number);
      let other = blockOf(edge.cell);
      if edge.conductance > 0 && !mark(other, LISTED) {
        atomicStore(&ledger.blocks[irregularBlocks + atomicAdd(&ledger.adjacentBlocks, 1)], blockIndex(other));
      }
    }
  }
}

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let count = atomicLoad(&ledger.irregularBlocks);
  let run = shareOf(invocation, count);
  for (var index = run.first; index < run.end; index += WORKGROUP) {
    let block = listedBlock(index);
    plantForest(block);
    joinStrongEdges(block);
    joinDanglingNodes(block);
    numberPieces(block, largestPiece(block));
    assignParents(block, count);
  }
}
