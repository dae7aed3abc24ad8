// Sets some entries of a vector, or adds to them in extended precision.
// #use band/network

override ADDS = false;

@group(0) @binding(0) var<storage> slots: array<u32>;
@group(0) @binding(1) var<storage> values: array<vec2u>;
@group(0) @binding(2) var<storage, read_write> vector: array<u32>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = indexOf(invocation);
  if index >= network.count { return; }
  let slot = slots[index];
  let low = slot + network.vectorLength;
  var words = values[index];
  if ADDS {
    let given = bitcast<vec2f>(words);
    let sum = plus(splat(bitcast<f32>(vector[slot]), bitcast<f32>(vector[low])), splat(given.x, given.y));
    words = bitcast<vec2u>(vec2f(sum.hi.x, sum.lo.x));
  }
  vector[slot] = words.x;
  if WIDE { vector[low] = words.y; }
}
