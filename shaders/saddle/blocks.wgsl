// Blocks of one colour: sets of unknowns that are solved for together, each with a banded matrix. All arrays run
// through the blocks first, so that neighbouring invocations read neighbouring memory.
// #use common/invocation

struct Blocks { count: i32, size: i32, band: i32, damping: f32, forPotential: u32 }

@group(0) @binding(8) var<uniform> blocks: Blocks;
// The slot of each row; −1 pads a block that is short.
@group(0) @binding(9) var<storage> members: array<i32>;

fn placeOf(owner: i32, row: i32) -> i32 { return row * blocks.count + owner; }

fn entryOf(owner: i32, row: i32, column: i32) -> i32 {
  return placeOf(owner, row * 2 * blocks.band + blocks.band + column);
}
