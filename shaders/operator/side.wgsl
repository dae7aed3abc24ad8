// A wall takes β·(conductance·u − inflow) out of the cell behind each of its faces.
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

fn faceIndex(direction: u32, cell: vec3u) -> u32 {
  let counts = sideCounts(shape.cells, direction);
  let face = select(cell, vec3u(0), alongAxis(direction));
  return face.x + counts.x * (face.y + counts.y * face.z);
}
