// b − A x for the rows of one quad, with the low-order matrix.
// #use refinement/rows

@group(0) @binding(1) var<storage> b: array<f32>;

fn defectOf(index: u32, slots: vec4u, own: vec4f) -> vec4f {
  var defect = vec4f(b[slots.x], b[slots.y], b[slots.z], b[slots.w]) - quads[index].rowSums * own;
  let range = quads[index].terms;
  for (var group = range.x; group < range.y; group++) {
    defect -= terms[group].weights * (own - valuesAt(terms[group].slots));
  }
  return defect;
}
