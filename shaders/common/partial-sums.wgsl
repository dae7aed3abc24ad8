// Each invocation leaves two sums here, and vector/total adds them up: no barrier runs on a large grid.
// #use common/invocation

@group(0) @binding(16) var<storage, read_write> partialSums: array<vec2f>;

fn leaveSums(invocation: Invocation, first: vec4f, second: vec4f) {
  partialSums[indexOf(invocation)] = vec2f(dot(first, vec4f(1)), dot(second, vec4f(1)));
}
