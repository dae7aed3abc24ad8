// x·y
// #use vector/run
// #use vector/weights
// #use common/partial-sums

@group(0) @binding(0) var<storage> x: array<vec4f>;
@group(0) @binding(1) var<storage> y: array<vec4f>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let run = quadsOf(invocation);
  var sum = vec4f(0);
  for (var quad = run.first; quad < run.end; quad += WORKGROUP) {
    sum += weighedProduct(x[quad], y[quad], quad);
  }
  leaveSums(invocation, sum, vec4f(0));
}
