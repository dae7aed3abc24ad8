// The flows of media/cells, which follow the row sums in their buffer; see src/operator/convection/box-flows.ts.
// They are laid out like the cells of a box that is one cell longer each way, each cell with the faces on its low sides.
// #use common/flow
// #use common/shape

// Along each axis: the first quad of the high words and of the low ones, and 0 if that quad stands for all or else 1.
struct FlowLayout {
  first: vec3u,
  // A divergence up to this is the error of quadrature, and the coarse levels leave it out.
  negligible: f32,
  stride: vec3u,
  lowFirst: vec3u,
  lowStride: vec3u,
}
@group(0) @binding(18) var<uniform> flowLayout: FlowLayout;

fn flowSlot(face: vec3u) -> u32 {
  return slotIn(shape.cells + 1, face);
}

fn flowQuad(quad: u32, axis: u32, low: bool) -> vec4f {
  if low { return rowSum[flowLayout.lowFirst[axis] + flowLayout.lowStride[axis] * quad]; }
  return rowSum[flowLayout.first[axis] + flowLayout.stride[axis] * quad];
}

fn flowAt(face: vec3u, axis: u32, low: bool) -> f32 {
  return flowQuad(flowSlot(face) >> 2, axis, low)[flowSlot(face) & 3];
}

fn outflowAt(cell: vec3u, direction: u32) -> f32 {
  if !HAS_FLOW { return 0; }
  let high = (direction & 1) == 1;
  return flowAt(cell + vec3u(alongAxis(direction) & vec3(high)), direction >> 1, false) * select(-1.0, 1.0, high);
}

// One word of the outflows of a quad, in row j of the strip and the plane of `site`.
fn outflowWords(site: Site, j: u32, low: bool) -> Around {
  let strips = (shape.cells.x + 8) >> 3;
  let even = (site.k * (shape.cells.y + 1) + j) * 2 * strips + site.strip;
  let quad = even + site.parity * strips;
  var outflows: Around;
  outflows.west = -flowQuad(quad, 0, low);
  outflows.east = flowQuad(even + (1 - site.parity) * strips, 0, low);
  if site.parity == 1 { outflows.east = vec4f(outflows.east.yzw, flowQuad(even + 1, 0, low).x); }
  outflows.south = -flowQuad(quad, 1, low);
  outflows.north = flowQuad(quad + 2 * strips, 1, low);
  if HAS_Z {
    outflows.below = -flowQuad(quad, 2, low);
    outflows.above = flowQuad(quad + 2 * strips * (shape.cells.y + 1), 2, low);
  }
  return outflows;
}

// The row sum that the coarse levels take. None is negative.
fn withDivergence(sum: vec4f, divergence: vec4f) -> vec4f {
  return select(sum, max(sum + divergence, vec4f(0)), abs(divergence) > vec4f(flowLayout.negligible));
}
