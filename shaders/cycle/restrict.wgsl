// The residual b − A x, summed over each block as it is computed.
// #use common/invocation
// #use common/stencil
// #use cycle/coarse-strip

@group(0) @binding(0) var<storage> x: array<vec4f>;
@group(0) @binding(1) var<storage> b: array<vec4f>;
@group(0) @binding(2) var<storage, read_write> coarseB: array<vec2f>;

fn deposit(pair: u32, value: vec2f, first: bool) {
  coarseB[pair] = value + select(coarseB[pair], vec2f(0), first);
}

fn restrictPlane(path: Path, k: u32, first: bool) {
  var site = firstSite(path, k, 0);
  var red = beginMarch(site);
  var black = beginMarch(across(site));
  var even = vec4f(0);
  var odd = vec4f(0);
  while site.j < path.endRow {
    let pairs = parentPairs(site.strip, site.j, k);
    let blockEnd = min(site.j + shape.pairing.y + 1, path.endRow);
    for (; site.j < blockEnd; site = nextSite(site)) {
      red = slide(red, site);
      black = slide(black, across(site));
      let atRed = b[quadOf(site)] - productAt(site, red, black);
      let atBlack = b[quadOf(across(site))] - productAt(across(site), black, red);
      even += select(atRed, atBlack, site.parity == 1);
      odd += select(atBlack, atRed, site.parity == 1);
    }
    if PAIRS_X {
      deposit(pairs.x, even.xz + odd.xz, first);
      deposit(pairs.y, even.yw + odd.yw, first);
    } else {
      deposit(pairs.x, even.xy, first);
      deposit(pairs.x + 1, even.zw, first);
      deposit(pairs.y, odd.xy, first);
      deposit(pairs.y + 1, odd.zw, first);
    }
    even = vec4f(0);
    odd = vec4f(0);
  }
}

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let path = pathOf(indexOf(invocation));
  let first = path.layer << shape.pairing.z;
  for (var k = first; k < min(first + shape.pairing.z + 1, shape.cells.z); k++) {
    restrictPlane(path, k, k == first);
  }
}
