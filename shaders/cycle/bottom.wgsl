// One factor of the last level's inverse, A⁻¹ = VᵀW with V and W lower triangular.
// Multiplied out, the inverse would lose the stiff modes of a high contrast in the rounding of the soft ones.
// #use common/invocation

struct Params { count: u32, transposed: u32 }

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage> factor: array<f32>;
// The slots of b, and then those of x, in the order of elimination. The vector between the factors is in that order.
@group(0) @binding(2) var<storage> slots: array<u32>;
@group(0) @binding(3) var<storage> input: array<f32>;
@group(0) @binding(4) var<storage, read_write> output: array<f32>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let row = indexOf(invocation);
  let count = params.count;
  if row >= count { return; }
  let transposed = params.transposed == 1;
  var sum = 0.0;
  // Counting down adds the soft modes, which come last, before the stiff ones' small corrections to them.
  for (var end = select(row + 1, count, transposed); end > select(0, row, transposed); end--) {
    let column = end - 1;
    let entry = factor[select(row * count + column, column * count + row, transposed)];
    sum += entry * input[select(slots[column], column, transposed)];
  }
  output[select(row, slots[count + row], transposed)] = sum;
}
