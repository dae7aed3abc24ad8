// A step along p: x += α·p in the wide solution, r −= α·q, and r·r.
// #use vector/run
// #use vector/weights
// #use common/partial-sums
// #use common/scalar
// #use common/wide

override TRACKS_RESIDUAL = true;

@group(0) @binding(0) var<uniform> alpha: Scalar;
@group(0) @binding(1) var<storage, read_write> x: array<vec4f>;
@group(0) @binding(2) var<storage> p: array<vec4f>;
@group(0) @binding(3) var<storage, read_write> r: array<vec4f>;
@group(0) @binding(4) var<storage> q: array<vec4f>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let run = quadsOf(invocation);
  var sum = vec4f(0);
  for (var quad = run.first; quad < run.end; quad += WORKGROUP) {
    let next = asFloat64(plus(Wide(x[quad], x[extent.quads + quad]), exactProduct(vec4f(alpha.value), p[quad])));
    x[quad] = next.hi;
    x[extent.quads + quad] = next.lo;
    if TRACKS_RESIDUAL {
      let residual = r[quad] - alpha.value * q[quad];
      r[quad] = residual;
      sum += weighedProduct(residual, residual, quad);
    }
  }
  leaveSums(invocation, sum, vec4f(0));
}
