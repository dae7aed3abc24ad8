// A coarse level of a varying medium: stored faces, and a band of rows for what a box cannot hold.
// #use common/invocation
// #use common/vector(faces)
// #use media/face-layout

const HAS_BAND = true;

@group(0) @binding(11) var<storage> faces: array<vec4f>;
@group(0) @binding(12) var<storage> band: array<u32>;

fn beta_quad(quad: u32) -> vec4f { return vec4f(1); }
fn beta_slot(slot: u32) -> f32 { return 1; }

fn planeCell(plane: u32, cell: vec3u) -> f32 {
  return faces_slot(plane * shape.slots + slotOf(cell));
}

// The quads in one plane of `faces`.
struct PlaneWeights { quads: u32 }

fn planeWeights(k: u32) -> PlaneWeights {
  return PlaneWeights(shape.slots >> 2);
}

struct LaneWeights { inside: vec4f }

fn laneWeights(site: Site) -> LaneWeights {
  return LaneWeights(vec4f(columnsOf(site) < vec4u(shape.cells.x)));
}

// From three planes. What they hold for a low side is times `lowSign`.
fn facesAround(firstPlane: u32, place: Place, plane: PlaneWeights, lanes: LaneWeights, lowSign: f32) -> Around {
  let first = firstPlane * plane.quads;
  let across = faces[first + place.across];
  var around: Around;
  around.west = lowSign * lanes.inside * select(vec4f(faces_slot(4 * first + place.beside), across.xyz), across, place.odd);
  around.east = faces[first + place.quad];
  around.south = lowSign * faces[first + plane.quads + place.south];
  around.north = faces[first + plane.quads + place.quad];
  if HAS_Z {
    around.below = lowSign * faces[first + 2 * plane.quads + place.below];
    around.above = faces[first + 2 * plane.quads + place.quad];
  }
  return around;
}

// A negative row sum marks a band cell, which marching kernels leave to the band's own.
fn stencilAt(place: Place, plane: PlaneWeights, lanes: LaneWeights, beta: vec4f, betaAround: Around) -> Stencil {
  return Stencil(facesAround(0, place, plane, lanes, 1), faces[ROW_SUM_PLANE * plane.quads + place.quad], vec4f(0));
}

fn outflowsAt(place: Place, plane: PlaneWeights, lanes: LaneWeights) -> Around {
  return facesAround(FLOW_PLANE, place, plane, lanes, -1);
}

fn withDivergence(sum: vec4f, divergence: vec4f) -> vec4f { return sum; }

fn isOpen(cell: vec3u) -> bool {
  return wallSumAt(cell) >= 0;
}

fn faceAt(firstPlane: u32, cell: vec3u, direction: u32) -> f32 {
  return planeCell(firstPlane + (direction >> 1), select(neighbourIn(shape.cells, cell, direction), cell, (direction & 1) == 1));
}

fn conductanceAt(cell: vec3u, direction: u32) -> f32 {
  return faceAt(0, cell, direction);
}

fn outflowAt(cell: vec3u, direction: u32) -> f32 {
  if !HAS_FLOW { return 0; }
  return faceAt(FLOW_PLANE, cell, direction) * select(-1.0, 1.0, (direction & 1) == 1);
}

fn wallSumAt(cell: vec3u) -> f32 {
  return planeCell(WALL_PLANE, cell);
}

fn rowSumAt(cell: vec3u) -> f32 {
  return planeCell(ROW_SUM_PLANE, cell);
}

fn firstRowAt(cell: vec3u) -> u32 {
  let bits = bitcast<u32>(rowSumAt(cell));
  return select(NONE, bits - BAND_TAG, bits >= BAND_TAG);
}

fn bandWord(index: u32) -> u32 {
  return band[index];
}
