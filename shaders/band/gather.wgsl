// Some entries of a vector, as pairs of words: those listed from `first` on.
// #use common/invocation

// `lowWords` is where those start, or 0 if the vector has none.
struct Params { first: u32, count: u32, firstOutput: u32, lowWords: u32 }

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage> slots: array<u32>;
@group(0) @binding(2) var<storage> vector: array<f32>;
@group(0) @binding(3) var<storage, read_write> output: array<vec2f>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = indexOf(invocation);
  if index >= params.count { return; }
  let slot = slots[params.first + index];
  output[params.firstOutput + index] = vec2f(vector[slot], select(vector[params.lowWords + slot], 0, params.lowWords == 0));
}
