// y = A x, with x·y and x·other on the way.
// #use common/stencil
// #use common/partial-sums
// #use common/wide

@group(0) @binding(0) var<storage> x: array<vec4f>;
@group(0) @binding(1) var<storage, read_write> y: array<vec4f>;
@group(0) @binding(2) var<storage> other: array<vec4f>;

// Summed in float32, the flows of a cell would leave a false σ that outweighs a weak diffusion.
fn withFlow(applied: Applied, site: Site) -> vec4f {
  if !HAS_FLOW { return applied.product; }
  let hi = outflowWords(site, site.j, false);
  var sum = loosePlus(exactSum(hi.west, hi.east), exactSum(hi.south, hi.north));
  if HAS_Z { sum = loosePlus(sum, exactSum(hi.below, hi.above)); }
  let divergence = sum.hi + pin(sum.lo + sumOver(outflowWords(site, site.j, true)));
  return applied.product + select(vec4f(0), divergence * applied.x, beta_quad(applied.quad) > vec4f(0));
}

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let path = pathOf(indexOf(invocation));
  var energy = vec4f(0);
  var overlap = vec4f(0);
  if path.layer < shape.cells.z {
    var sweep = beginSweep(path, path.layer);
    for (var j = path.firstRow; j < path.endRow; j++) {
      let row = sweepRow(&sweep, j);
      let even = withFlow(row.even, Site(path.strip, 0, j, path.layer));
      let odd = withFlow(row.odd, Site(path.strip, 1, j, path.layer));
      y[row.even.quad] = even;
      y[row.odd.quad] = odd;
      energy += row.even.x * even + row.odd.x * odd;
      overlap += row.even.x * other[row.even.quad] + row.odd.x * other[row.odd.quad];
    }
  }
  leaveSums(invocation, energy, overlap);
}
