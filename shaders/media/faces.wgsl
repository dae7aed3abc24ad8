// A coarse level of a varying medium: stored faces, and a band of rows for what a box cannot hold.
// #use common/invocation
// #use common/vector(faces)
// #use media/face-layout

const HAS_BAND = true;

@group(0) @binding(11) var<storage> faces: array<vec4f>;
@group(0) @binding(12) var<storage> band: array<u32>;

fn beta_quad(quad: u32) -> vec4f { return vec4f(1); }
fn beta_slot(slot: u32) -> f32 { return 1; }

fn planeQuad(plane: u32, site: Site) -> vec4f {
  return faces[plane * (shape.slots >> 2) + quadOf(site)];
}

fn planeCell(plane: u32, cell: vec3u) -> f32 {
  return faces_slot(plane * shape.slots + slotOf(cell));
}

// A negative sink marks a band cell, which marching kernels leave to the band's own.
fn stencilAt(site: Site, beta: vec4f, betaAround: Around) -> Stencil {
  let other = planeQuad(0, across(site));
  let beside = planeCell(0, vec3u(before(8 * site.strip, shape.cells.x), site.j, site.k));
  var stencil: Stencil;
  let west = select(vec4f(beside, other.xyz), other, site.parity == 1);
  stencil.conductance.west = select(vec4f(0), west, columnsOf(site) < vec4u(shape.cells.x));
  stencil.conductance.east = planeQuad(0, site);
  stencil.conductance.south = planeQuad(1, Site(site.strip, site.parity, before(site.j, shape.cells.y), site.k));
  stencil.conductance.north = planeQuad(1, site);
  if HAS_Z {
    stencil.conductance.below = planeQuad(2, Site(site.strip, site.parity, site.j, before(site.k, shape.cells.z)));
    stencil.conductance.above = planeQuad(2, site);
  }
  stencil.sink = planeQuad(SINK_PLANE, site);
  return stencil;
}

fn isOpen(cell: vec3u) -> bool {
  return wallSinkAt(cell) >= 0;
}

fn conductanceAt(cell: vec3u, direction: u32) -> f32 {
  return planeCell(direction >> 1, select(neighbourIn(shape.cells, cell, direction), cell, (direction & 1) == 1));
}

fn wallSinkAt(cell: vec3u) -> f32 {
  return planeCell(WALL_PLANE, cell);
}

fn sinkAt(cell: vec3u) -> f32 {
  return planeCell(SINK_PLANE, cell);
}

fn firstRowAt(cell: vec3u) -> u32 {
  let bits = bitcast<u32>(sinkAt(cell));
  return select(NONE, bits - BAND_TAG, bits >= BAND_TAG);
}

fn bandWord(index: u32) -> u32 {
  return band[index];
}
