// Makes the changes that saddle/box-solve found.
// #use saddle/colour

struct Change { lower: vec4f, upper: vec4f }

@group(0) @binding(0) var<storage, read_write> x: array<f32>;
@group(0) @binding(1) var<storage> changes: array<Change>;

fn addFaces(site: Site, axis: i32, lower: f32, upper: f32) {
  let slot = axis * level.stride + site.slot;
  x[slot] += lower;
  if !hasOneFace(axis) { x[slot + site.up[axis]] += upper; }
}

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = i32(indexOf(invocation));
  let site = boxSite(index);
  if !isCell(site) { return; }
  let lower = sweep.damping * changes[index].lower;
  let upper = sweep.damping * changes[index].upper;
  addFaces(site, 0, lower.x, upper.x);
  addFaces(site, 1, lower.y, upper.y);
  if THREE { addFaces(site, 2, lower.z, upper.z); }
  x[totalPressure() + site.slot] += lower.w;
  if PORO { x[porePressure() + site.slot] += upper.w; }
}
