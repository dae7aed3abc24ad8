// The residuals of the blocks' rows, all taken before any block changes x.
// #use saddle/rows
// #use saddle/blocks

@group(0) @binding(1) var<storage> b: array<f32>;
@group(0) @binding(2) var<storage, read_write> work: array<f32>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let place = i32(indexOf(invocation));
  if place >= blocks.count * blocks.size { return; }
  let slot = members[place];
  work[place] = select(0, b[max(slot, 0)] - rowAt(max(slot, 0)), slot >= 0);
}
