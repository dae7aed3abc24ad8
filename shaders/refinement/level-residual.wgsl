// output = b − A x on a level of the cycle.
// #use refinement/defect
// #use refinement/output

@group(0) @binding(0) var<storage> x: array<f32>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let run = runOf(invocation, span.runLength, span.count);
  for (var index = run.first; index < run.end; index += WORKGROUP) {
    let slots = quads[index].slots;
    store(slots, defectOf(index, slots, valuesAt(slots)));
  }
}
