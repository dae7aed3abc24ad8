// Solves each block for its residuals, and adds the result to the output, whose first entry has the slot `origin`.
// #use saddle/blocks

struct Params { origin: i32 }

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage> factors: array<f32>;
@group(0) @binding(2) var<storage, read_write> work: array<f32>;
@group(0) @binding(3) var<storage, read_write> output: array<f32>;

fn reduced(owner: i32, row: i32, first: i32, end: i32) -> f32 {
  var value = work[placeOf(owner, row)];
  for (var column = first; column < end; column++) {
    value -= factors[entryOf(owner, row, column)] * work[placeOf(owner, column)];
  }
  return value;
}

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let owner = i32(indexOf(invocation));
  if owner >= blocks.count { return; }
  for (var row = 1; row < blocks.size; row++) {
    work[placeOf(owner, row)] = reduced(owner, row, max(0, row - blocks.band), row);
  }
  for (var row = blocks.size - 1; row >= 0; row--) {
    let end = min(blocks.size, row + blocks.band + 1);
    let change = reduced(owner, row, row + 1, end) * factors[entryOf(owner, row, row)];
    work[placeOf(owner, row)] = change;
    let slot = members[placeOf(owner, row)];
    if slot >= 0 { output[slot - params.origin] += blocks.damping * change; }
  }
}
