// Where a strip's parents lie in a vector of the next level, bound as pairs of floats. When x is paired, the strip's
// four parents are one pair of even cells and one pair of odd cells; otherwise they are two whole quads.
// #use common/shape

@group(0) @binding(13) var<uniform> coarse: Shape;

override PAIRS_X = true;

// The index of the first pair of the even and of the odd parents.
fn parentPairs(strip: u32, j: u32, k: u32) -> vec2u {
  let row = (k >> shape.pairing.z) * coarse.cells.y + (j >> shape.pairing.y);
  return (2 * row + vec2u(0, 1)) * 2 * coarse.strips + select(2 * strip, strip, PAIRS_X);
}
