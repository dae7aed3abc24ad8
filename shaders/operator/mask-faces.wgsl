// Packs which cells and faces of each quad are open, for a medium of one β and solids; see media/cells.
// #use common/stencil
// #use common/invocation

@group(0) @binding(0) var<storage> x: array<vec4f>;
@group(0) @binding(1) var<storage, read_write> masks: array<u32>;

fn bitsOf(open: vec4f, field: u32) -> u32 {
  return dot(vec4u(open), vec4u(1, 2, 4, 8)) << (4 * field);
}

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let quad = indexOf(invocation);
  if quad >= shape.slots >> 2 { return; }
  let site = siteOf(quad);
  let place = placeAt(trackOf(site.strip, site.k), site.j, site.parity == 1);
  let own = beta_quad(quad);
  let next = beta_around(beta_slide(beta_open(place.south, quad), place), beta_quad(place.across), place);
  // Bit 30 makes the word an ordinary float, which no load can change.
  masks[quad] = 0x40000000 | bitsOf(own, SAME_CELL)
    | bitsOf(own * next.west, 0) | bitsOf(own * next.east, 1)
    | bitsOf(own * next.south, 2) | bitsOf(own * next.north, 3)
    | bitsOf(own * next.below, 4) | bitsOf(own * next.above, 5);
}
