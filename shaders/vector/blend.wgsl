// y = a·y + b·x. With a = 0, y may hold anything.
// #use vector/run
// #use common/scalar

@group(0) @binding(0) var<storage, read_write> y: array<vec4f>;
@group(0) @binding(1) var<storage> x: array<vec4f>;
@group(0) @binding(2) var<uniform> a: Scalar;
@group(0) @binding(3) var<uniform> b: Scalar;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let run = quadsOf(invocation);
  for (var quad = run.first; quad < run.end; quad += WORKGROUP) {
    y[quad] = select(a.value * y[quad], vec4f(0), a.value == 0) + b.value * x[quad];
  }
}
