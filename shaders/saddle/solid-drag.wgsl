// No slip on the finest grid: a solid cell closes its faces, and a flat wall lies half a cell from the face beside it.
// #use saddle/faces

// A bit for each site.
@group(0) @binding(0) var<storage> solid: array<u32>;
@group(0) @binding(1) var<storage, read_write> output: array<f32>;

fn isSolid(slot: i32) -> bool { return ((solid[slot >> 5] >> u32(slot & 31)) & 1) == 1; }

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let face = faceOf(invocation);
  if !face.exists { return; }
  let site = face.site;
  // A face on a side of the box has one cell, which stands for both.
  let below = site.slot + stepsDown(face)[face.axis];
  let own = select(below, site.slot, isCell(site));
  let square = level.inverse * level.inverse;
  var added = 0.0;
  for (var axis = 0; axis < dimension(); axis++) {
    if axis == face.axis { continue; }
    let steps = vec2i(stepsDown(face)[axis], stepsUp(face)[axis]);
    for (var end = 0; end < 2; end++) {
      if isSolid(own + steps[end]) && isSolid(below + steps[end]) { added += square[axis]; }
    }
  }
  output[face.slot] = select(added, -1, isSolid(own) || isSolid(below));
}
