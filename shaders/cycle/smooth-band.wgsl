// The same sweep for the band cells of one colour. An invocation relaxes the unknowns of one cell in turn.
// #use common/invocation
// #use media/face-layout

struct Params { firstRow: u32, count: u32, omega: f32 }

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage, read_write> x: array<f32>;
@group(0) @binding(2) var<storage> b: array<f32>;
@group(0) @binding(3) var<storage> band: array<u32>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = indexOf(invocation);
  if index >= params.count { return; }
  for (var row = params.firstRow + index; row != NONE; row = band[row * ROW_WORDS + ROW_NEXT_IN_CELL]) {
    let start = row * ROW_WORDS;
    let slot = band[start + ROW_SLOT];
    let own = x[slot];
    var diagonal = bitcast<f32>(band[start + ROW_SUM]);
    var residual = b[slot] - diagonal * own;
    let end = band[start + ROW_END_EDGE];
    for (var edge = band[start + ROW_FIRST_EDGE]; edge < end; edge += 2) {
      let conductance = bitcast<f32>(band[edge + 1]);
      residual -= conductance * (own - x[band[edge] & SLOT_MASK]);
      diagonal += conductance;
    }
    x[slot] = select(0, own + params.omega * residual / max(diagonal, 1e-36), diagonal > 0);
  }
}
