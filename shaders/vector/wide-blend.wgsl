// y = a·y + b·x for wide vectors and numbers. With HAS_WEIGHTS each entry of x counts by its weight.
// #use vector/run
// #use common/wide

override HAS_WEIGHTS = false;

@group(0) @binding(0) var<storage, read_write> y: array<vec4f>;
@group(0) @binding(1) var<storage> x: array<vec4f>;
@group(0) @binding(2) var<storage> weights: array<vec4f>;
// The two words of a, then those of b.
@group(0) @binding(3) var<storage> factors: vec4f;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let run = quadsOf(invocation);
  let a = splat(factors.x, factors.y);
  let b = splat(factors.z, factors.w);
  for (var quad = run.first; quad < run.end; quad += WORKGROUP) {
    let low = extent.quads + quad;
    var term = looseTimes(b, Wide(x[quad], x[low]));
    if HAS_WEIGHTS {
      var weight = widen(weights[quad]);
      if low < arrayLength(&weights) { weight.lo = weights[low]; }
      term = looseTimes(term, weight);
    }
    let sum = asFloat64(plus(looseTimes(a, Wide(y[quad], y[low])), term));
    y[quad] = sum.hi;
    y[low] = sum.lo;
  }
}
