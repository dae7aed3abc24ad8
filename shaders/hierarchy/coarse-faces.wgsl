// Writes a cell of the next level's planes. They are bound as words, as a band cell has tags in them.
// #use hierarchy/coarsening

@group(0) @binding(4) var<storage, read_write> coarseFaces: array<u32>;

fn writePlanes(first: u32, slot: u32, values: vec3f) {
  coarseFaces[first * coarse.slots + slot] = bitcast<u32>(values.x);
  coarseFaces[(first + 1) * coarse.slots + slot] = bitcast<u32>(values.y);
  coarseFaces[(first + 2) * coarse.slots + slot] = bitcast<u32>(values.z);
}

// `rowSums` has the row sum and the walls' share of it.
fn writeFaces(slot: u32, conductances: vec3f, flows: vec3f, rowSums: vec2f, open: bool) {
  writePlanes(0, slot, conductances);
  if HAS_FLOW { writePlanes(FLOW_PLANE, slot, flows); }
  coarseFaces[ROW_SUM_PLANE * coarse.slots + slot] = bitcast<u32>(rowSums.x);
  coarseFaces[WALL_PLANE * coarse.slots + slot] = bitcast<u32>(select(CLOSED, rowSums.y, open));
}
