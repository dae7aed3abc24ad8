// For full multigrid. Restriction sums a wall's inflow, but a coarse wall conducts less than that sum assumes: this
// adds `weight` times the finest level's inflow under each coarse face, to make up the difference.
// #use medium
// #use operator/side

// A coarse cell spans 2^depth finest cells along each axis.
struct Params { cells: vec3u, direction: u32, depth: vec3u, stride: u32, weight: f32 }

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage> wall: array<WallFace>;
@group(0) @binding(2) var<storage, read_write> b: array<f32>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let counts = sideCounts(params.cells, params.direction);
  if indexOf(invocation) >= counts.x * counts.y * counts.z { return; }
  let face = unflatten(indexOf(invocation), counts);
  let first = face << params.depth;
  let span = min((face + 1) << params.depth, sideCounts(shape.cells, params.direction)) - first;
  var sum = 0.0;
  for (var index = 0u; index < span.x * span.y * span.z; index++) {
    let cell = cellBehind(shape.cells, params.direction, first + unflatten(index, span));
    sum += beta_slot(slotOf(cell)) * wall[faceIndex(params.direction, cell) * params.stride].inflow.x;
  }
  b[slotIn(params.cells, cellBehind(params.cells, params.direction, face))] += params.weight * sum;
}
