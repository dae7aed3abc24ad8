// source = −∇·u in the fluid, with walls and solids imposing their own velocity. It sums the squares, and the cells.
// #use common/partial-sums
// #use flow/derivative(u)
// #use flow/derivative(v)
// #use flow/derivative(w)

override COLLOCATED = false;
override HAS_W = false;

@group(0) @binding(0) var<uniform> uView: View;
@group(0) @binding(1) var<uniform> vView: View;
@group(0) @binding(2) var<uniform> wView: View;
@group(0) @binding(3) var<storage> u: array<f32>;
@group(0) @binding(4) var<storage> v: array<f32>;
@group(0) @binding(5) var<storage> w: array<f32>;
@group(0) @binding(6) var<storage, read_write> source: array<f32>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let column = columnOf(invocation);
  var sums = vec2f(0);
  for (var cell = column.first; cell.y < column.end; cell.y++) {
    var divergence = u_derivative(cell, vec3u(1, 0, 0)) + v_derivative(cell, vec3u(0, 1, 0));
    if HAS_W { divergence += w_derivative(cell, vec3u(0, 0, 1)); }
    let isFluid = siteAt(cell).kind == FLUID;
    divergence = select(0, divergence, isFluid);
    source[denseIndex(cell)] = -divergence;
    sums += vec2f(divergence * divergence, f32(isFluid));
  }
  partialSums[indexOf(invocation)] = sums;
}
