// One component's share of the divergence of a fluid cell. The kernel declares FIELD, FIELDView and COLLOCATED.
// #use flow/solids

// `face` is where a staggered array holds the face between the cell and the other site.
fn FIELD_onFace(cell: vec3u, other: Site, face: vec3u, axis: vec3u) -> f32 {
  var value: f32;
  if COLLOCATED {
    value = 0.5 * (FIELD[indexIn(FIELDView, cell)] + FIELD[indexIn(FIELDView, select(cell, other.cell, other.kind == FLUID))]);
  } else {
    value = FIELD[indexIn(FIELDView, face)];
  }
  return select(value, speedOf(other, axis), blocks(other));
}

fn FIELD_derivative(cell: vec3u, axis: vec3u) -> f32 {
  let next = after(cell, axis);
  let highFace = select(next.cell, cell + axis, (next.kind == INFLOW) | (next.kind == OUTFLOW));
  let difference = FIELD_onFace(cell, next, highFace, axis) - FIELD_onFace(cell, before(cell, axis), cell, axis);
  return difference * dot(box.inverseSpacing, vec3f(axis));
}
