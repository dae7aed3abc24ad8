// Redoes the restriction for the band of a refined level: each coarse unknown receives the residuals of its members.
// #use common/invocation
// #use cycle/band-row

struct Params { count: u32 }

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage> x: array<f32>;
@group(0) @binding(2) var<storage> b: array<f32>;
@group(0) @binding(3) var<storage> band: array<u32>;
// The rows that make up the coarse slot s are `members` from starts[s] up to starts[s + 1].
@group(0) @binding(4) var<storage> starts: array<u32>;
@group(0) @binding(5) var<storage> members: array<u32>;
@group(0) @binding(6) var<storage, read_write> coarseB: array<f32>;

fn bandWord(index: u32) -> u32 {
  return band[index];
}

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let slot = indexOf(invocation);
  if slot >= params.count || starts[slot] == starts[slot + 1] { return; }
  var sum = 0.0;
  for (var at = starts[slot]; at < starts[slot + 1]; at++) { sum += bandRow(members[at]).residual; }
  coarseB[slot] = sum;
}
