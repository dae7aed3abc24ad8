// LU factors in place, with the reciprocals of the pivots on the diagonal. A pressure comes after its faces, so no rows
// need be exchanged.
// #use saddle/blocks

@group(0) @binding(0) var<storage, read_write> factors: array<f32>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let owner = i32(indexOf(invocation));
  if owner >= blocks.count { return; }
  for (var step = 0; step < blocks.size; step++) {
    let pivot = factors[entryOf(owner, step, step)];
    let reciprocal = select(0, 1 / pivot, abs(pivot) > 1e-30);
    factors[entryOf(owner, step, step)] = reciprocal;
    let end = min(blocks.size, step + blocks.band + 1);
    for (var row = step + 1; row < end; row++) {
      let share = factors[entryOf(owner, row, step)] * reciprocal;
      factors[entryOf(owner, row, step)] = share;
      for (var column = step + 1; column < end; column++) {
        factors[entryOf(owner, row, column)] -= share * factors[entryOf(owner, step, column)];
      }
    }
  }
}
