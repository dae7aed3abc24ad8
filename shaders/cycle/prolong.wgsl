// Adds to each cell the correction of its block.
// #use common/invocation
// #use common/march
// #use cycle/coarse-strip

@group(0) @binding(0) var<storage, read_write> x: array<vec4f>;
@group(0) @binding(1) var<storage> coarseX: array<vec2f>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let path = pathOf(indexOf(invocation));
  let k = path.layer;
  if k >= shape.cells.z { return; }
  let height = shape.pairing.y + 1;
  for (var j = path.firstRow; j < path.endRow; j += height) {
    let pairs = parentPairs(path.strip, j, k);
    let first = coarseX[pairs.x];
    let second = coarseX[pairs.y];
    var even = vec4f(first.x, second.x, first.y, second.y);
    var odd = even;
    if !PAIRS_X {
      even = vec4f(first, coarseX[pairs.x + 1]);
      odd = vec4f(second, coarseX[pairs.y + 1]);
    }
    for (var row = j; row < min(j + height, path.endRow); row++) {
      let quad = quadOf(Site(path.strip, 0, row, k));
      x[quad] += even;
      x[quad + shape.strips] += odd;
    }
  }
}
