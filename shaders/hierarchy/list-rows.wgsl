// Writes out the rows of the last level, cell by cell, for the host to factor. One invocation does it all.
// A row is its slot, its row sum, its number of edges, and a slot and a weight for each. NONE ends the list.
// #use media/graph

@group(0) @binding(0) var<storage, read_write> words: array<u32>;

@compute @workgroup_size(1)
fn main() {
  var end = 0u;
  for (var index = 0u; index < shape.cells.x * shape.cells.y * shape.cells.z; index++) {
    let cell = unflatten(index, shape.cells);
    if !isOpen(cell) { continue; }
    for (var node = firstInCell(cell); node.slot != NONE; node = nextInCell(node)) {
      let edges = edgesOf(node);
      words[end] = node.slot;
      words[end + 1] = bitcast<u32>(rowSumOf(node));
      words[end + 2] = (edges.end - edges.first) / edgeWords();
      end += 3;
      for (var number = edges.first; number < edges.end; number += edgeWords()) {
        let edge = edgeOf(node, number);
        words[end] = edge.slot;
        words[end + 1] = bitcast<u32>(weightOf(edge.conductance, edge.outflow));
        end += 2;
      }
    }
  }
  words[end] = NONE;
}
