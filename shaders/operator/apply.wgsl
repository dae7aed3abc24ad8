// y = A x, with x·y and x·other on the way.
// #use common/stencil
// #use common/partial-sums

@group(0) @binding(0) var<storage> x: array<vec4f>;
@group(0) @binding(1) var<storage, read_write> y: array<vec4f>;
@group(0) @binding(2) var<storage> other: array<vec4f>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let path = pathOf(indexOf(invocation));
  var energy = vec4f(0);
  var overlap = vec4f(0);
  if path.layer < shape.cells.z {
    var sweep = beginSweep(path, path.layer);
    for (var j = path.firstRow; j < path.endRow; j++) {
      let row = sweepRow(&sweep, j);
      y[row.even.quad] = row.even.product;
      y[row.odd.quad] = row.odd.product;
      energy += row.even.x * row.even.product + row.odd.x * row.odd.product;
      overlap += row.even.x * other[row.even.quad] + row.odd.x * other[row.odd.quad];
    }
  }
  leaveSums(invocation, energy, overlap);
}
