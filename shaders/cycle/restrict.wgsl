// The residual b − A x, summed over each block as it is computed.
// #use common/invocation
// #use common/stencil
// #use cycle/coarse-strip

@group(0) @binding(0) var<storage> x: array<vec4f>;
@group(0) @binding(1) var<storage> b: array<vec4f>;
@group(0) @binding(2) var<storage, read_write> coarseB: array<vec2f>;

fn deposit(pair: u32, value: vec2f, first: bool) {
  var sum = value;
  if !first { sum += coarseB[pair]; }
  coarseB[pair] = sum;
}

fn restrictPlane(path: Path, k: u32, first: bool) {
  var sweep = beginSweep(path, k);
  var pairs = parentPairs(path.strip, path.firstRow, k);
  let coarseRow = 4 * coarse.strips;
  let pairsY = shape.pairing.y;
  var even = vec4f(0);
  var odd = vec4f(0);
  for (var j = path.firstRow; j < path.endRow; j++) {
    let row = sweepRow(&sweep, j);
    even += b[row.even.quad] - row.even.product;
    odd += b[row.odd.quad] - row.odd.product;
    if (j & pairsY) != pairsY && j + 1 != path.endRow { continue; }
    if PAIRS_X {
      deposit(pairs.x, even.xz + odd.xz, first);
      deposit(pairs.y, even.yw + odd.yw, first);
    } else {
      deposit(pairs.x, even.xy, first);
      deposit(pairs.x + 1, even.zw, first);
      deposit(pairs.y, odd.xy, first);
      deposit(pairs.y + 1, odd.zw, first);
    }
    pairs += coarseRow;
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
