// A wall takes β·(conductance·u − inflow) out of the cell behind each of its faces.
// #use common/invocation
// #use common/shape

// Each is two words. inflow = conductance·value + supply.
struct WallFace { conductance: vec2f, inflow: vec2f, value: vec2f, supply: vec2f }

// Faces are numbered like the cells of a box that is one cell thick.
fn sideCounts(cells: vec3u, direction: u32) -> vec3u {
  return select(cells, vec3u(1), alongAxis(direction));
}

fn cellBehind(cells: vec3u, direction: u32, face: vec3u) -> vec3u {
  return select(face, (cells - 1) * (direction & 1), alongAxis(direction));
}

// The slot of the cell behind a face of a side, or NONE past its last face.
fn slotBehind(direction: u32, face: u32) -> u32 {
  let counts = sideCounts(shape.cells, direction);
  if face >= counts.x * counts.y * counts.z { return NONE; }
  return slotOf(cellBehind(shape.cells, direction, unflatten(face, counts)));
}

fn faceIndex(direction: u32, cell: vec3u) -> u32 {
  let counts = sideCounts(shape.cells, direction);
  let face = select(cell, vec3u(0), alongAxis(direction));
  return face.x + counts.x * (face.y + counts.y * face.z);
}
