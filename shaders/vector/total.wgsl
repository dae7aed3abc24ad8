// Adds up the partial sums in one workgroup, always in the same order.
// #use common/invocation

struct Params { count: u32 }

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage> partialSums: array<vec2f>;
@group(0) @binding(2) var<storage, read_write> first: f32;
@group(0) @binding(3) var<storage, read_write> second: f32;

var<workgroup> sums: array<vec2f, WORKGROUP>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(local_invocation_index) lane: u32) {
  var sum = vec2f(0);
  for (var index = lane; index < params.count; index += WORKGROUP) {
    sum += partialSums[index];
  }
  sums[lane] = sum;
  workgroupBarrier();
  if lane != 0 { return; }
  for (var other = 1u; other < WORKGROUP; other++) {
    sum += sums[other];
  }
  first = sum.x;
  second = sum.y;
}
