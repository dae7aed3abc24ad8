// For kernels that take one face each and see the solids alone: the sides of the box let everything slip.
// #use saddle/level

struct Face { site: Site, axis: i32, slot: i32, exists: bool }

fn faceOf(invocation: Invocation) -> Face {
  let slot = i32(indexOf(invocation));
  let axis = slot / level.stride;
  let site = siteOf(slot - axis * level.stride);
  return Face(site, axis, slot, axis < dimension() && isFace(site, axis));
}

// The steps to the neighbouring faces, 0 where there is none.
fn stepsDown(face: Face) -> vec3i { return select(vec3i(0), face.site.down, hasBelow(face.site)); }

fn stepsUp(face: Face) -> vec3i {
  return select(vec3i(0), face.site.up, (face.site.at < level.cells - 1 + unit(face.axis)) | periodic());
}
