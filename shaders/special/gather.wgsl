// Some entries of a wide vector, as pairs of words: those listed from `first` on.
// #use common/invocation

struct Params { first: u32, count: u32, firstOutput: u32, vectorLength: u32 }

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage> slots: array<u32>;
@group(0) @binding(2) var<storage> vector: array<f32>;
@group(0) @binding(3) var<storage, read_write> output: array<vec2f>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = indexOf(invocation);
  if index >= params.count { return; }
  let slot = slots[params.first + index];
  output[params.firstOutput + index] = vec2f(vector[slot], vector[params.vectorLength + slot]);
}
