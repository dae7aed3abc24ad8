// Distributive relaxation, first step: Gauss–Seidel on the faces of one colour, with P held.
// #use saddle/rows
// #use saddle/colour

@group(0) @binding(1) var<storage> b: array<f32>;

fn relax(site: Site, axis: i32) {
  let slot = axis * level.stride + site.slot;
  let change = sweep.damping * (b[slot] - innerMomentumRow(site, axis)) / momentumDiagonal(site, axis);
  if isUnknown(site, axis) { x[slot] += change; }
}

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let site = colouredSite(i32(indexOf(invocation)));
  if !isCell(site) || atOpenSideOrSeam(site) { return; }
  relax(site, 0);
  relax(site, 1);
  if THREE { relax(site, 2); }
}
