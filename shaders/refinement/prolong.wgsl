// Adds to each entry of x the entry of another vector that `parents` names, if it names one, times a factor.
// #use common/invocation

struct Params { count: u32, factor: f32 }

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage> parents: array<u32>;
@group(0) @binding(2) var<storage> coarseX: array<f32>;
@group(0) @binding(3) var<storage, read_write> x: array<f32>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let slot = indexOf(invocation);
  if slot < params.count && parents[slot] != NONE { x[slot] += params.factor * coarseX[parents[slot]]; }
}
