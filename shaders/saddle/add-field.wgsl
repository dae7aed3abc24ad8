// Adds a multiple of a dense array of cells to one field on a collocated grid.
// #use saddle/level

struct Params { field: i32, factor: f32 }

@group(0) @binding(0) var<storage, read_write> x: array<f32>;
@group(0) @binding(1) var<uniform> params: Params;
@group(0) @binding(2) var<storage> dense: array<f32>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let cell = i32(indexOf(invocation));
  let site = siteAt(coordinatesIn(cell, level.cells));
  if isCell(site) { x[params.field * level.stride + site.slot] += params.factor * dense[cell]; }
}
