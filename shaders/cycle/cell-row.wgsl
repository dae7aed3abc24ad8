// The row of a cell that is not in the band, one cell at a time.
// #use medium
// #use cycle/band-row

// Across a wall the cell reads itself: another invocation may be writing the one that the box wraps round to.
fn withFace(state: RowState, cell: vec3u, direction: u32) -> RowState {
  let conductance = conductanceAt(cell, direction);
  let other = select(state.slot, slotOf(neighbourIn(shape.cells, cell, direction)), !HAS_FLOW || conductance > 0);
  return withEdge(state, conductance, outflowAt(cell, direction), x[state.slot] - x[other]);
}

// The faces are spelled out, so that the compiler knows each one's direction.
fn cellRow(cell: vec3u) -> RowState {
  let slot = slotOf(cell);
  let rowSum = rowSumAt(cell);
  var state = RowState(slot, b[slot] - rowSum * x[slot], rowSum, 0);
  state = withFace(withFace(withFace(withFace(state, cell, 0), cell, 1), cell, 2), cell, 3);
  if HAS_Z { state = withFace(withFace(state, cell, 4), cell, 5); }
  return state;
}
