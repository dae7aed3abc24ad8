// The extent of a kernel that goes through whole vectors, quad by quad.
// #use common/invocation

struct Extent { quads: u32, runLength: u32 }
@group(0) @binding(17) var<uniform> extent: Extent;

fn quadsOf(invocation: Invocation) -> Run {
  return runOf(invocation, extent.runLength, extent.quads);
}
