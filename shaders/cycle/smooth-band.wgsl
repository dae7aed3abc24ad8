// The same sweep for the band cells of one colour. An invocation relaxes the unknowns of one cell in turn.
// #use common/invocation
// #use cycle/band-row

struct Params { firstRow: u32, count: u32, omega: f32 }

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage, read_write> x: array<f32>;
@group(0) @binding(2) var<storage> b: array<f32>;
@group(0) @binding(3) var<storage> band: array<u32>;

fn bandWord(index: u32) -> u32 {
  return band[index];
}

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = indexOf(invocation);
  if index >= params.count { return; }
  for (var row = params.firstRow + index; row != NONE; row = band[row * ROW_WORDS + ROW_NEXT_IN_CELL]) {
    let state = bandRow(row);
    var step = params.omega / max(state.diagonal, 1e-36);
    if HAS_FLOW { step = stepsOf(params.omega, vec4f(state.inflow), vec4f(state.diagonal)).x; }
    x[state.slot] = select(0, x[state.slot] + step * state.residual, state.diagonal > 0);
  }
}
