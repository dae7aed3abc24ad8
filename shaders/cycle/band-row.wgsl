// One row of a band, for the vectors x and b. The file that uses this one provides `bandWord`.
// #use media/face-layout

// `residual` is b − A x, and `inflow` is the flow's part of the diagonal.
struct RowState { slot: u32, residual: f32, diagonal: f32, inflow: f32 }

fn withEdge(state: RowState, conductance: f32, outflow: f32, drop: f32) -> RowState {
  let weight = weightOf(conductance, outflow);
  let inflow = inflowsOf(vec4f(conductance), vec4f(outflow)).x;
  return RowState(state.slot, state.residual - weight * drop, state.diagonal + weight, state.inflow + inflow);
}

fn bandRow(row: u32) -> RowState {
  let start = row * ROW_WORDS;
  let slot = bandWord(start + ROW_SLOT);
  let own = x[slot];
  let rowSum = bitcast<f32>(bandWord(start + ROW_SUM));
  var state = RowState(slot, b[slot] - rowSum * own, rowSum, 0);
  let end = bandWord(start + ROW_END_EDGE);
  for (var edge = bandWord(start + ROW_FIRST_EDGE); edge < end; edge += edgeWords()) {
    var outflow = 0.0;
    if HAS_FLOW { outflow = bitcast<f32>(bandWord(edge + 2)); }
    state = withEdge(state, bitcast<f32>(bandWord(edge + 1)), outflow, own - x[bandWord(edge) & SLOT_MASK]);
  }
  return state;
}
