// One field's residual on a collocated grid, as a dense array of cells.
// #use saddle/rows

struct Params { field: i32 }

@group(0) @binding(1) var<uniform> params: Params;
@group(0) @binding(2) var<storage> b: array<f32>;
@group(0) @binding(3) var<storage, read_write> dense: array<f32>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let cell = i32(indexOf(invocation));
  let site = siteAt(coordinatesIn(cell, level.cells));
  if isCell(site) { dense[cell] = b[params.field * level.stride + site.slot] - rowOf(site, params.field); }
}
