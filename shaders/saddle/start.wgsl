// The first guess of a cycle: 0, except where the row is that of the identity.
// #use saddle/level

@group(0) @binding(0) var<storage, read_write> x: array<f32>;
@group(0) @binding(1) var<storage> b: array<f32>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = i32(indexOf(invocation));
  if index >= level.stride { return; }
  let site = siteOf(index);
  for (var field = 0; field < fieldCount(); field++) {
    let slot = field * level.stride + index;
    x[slot] = select(b[slot], 0, isUnknown(site, field));
  }
}
