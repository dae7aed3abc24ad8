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
  var sweep = beginSweep(path, k);
  var pairs = parentPairs(path.strip, path.firstRow, k);
  let coarseRow = 4 * coarse.strips;
  let blockRows = shape.pairing.y + 1;
  for (var j = path.firstRow; j < path.endRow; pairs += coarseRow) {
    var even = vec4f(0);
    var odd = vec4f(0);
    for (let blockEnd = min(j + blockRows, path.endRow); j < blockEnd; j++) {
      let row = sweepRow(&sweep, j);
      even += b[row.even.quad] - row.even.product;
      odd += b[row.odd.quad] - row.odd.product;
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
