// One colour of a Gauss–Seidel sweep: xᵢ += ω (b − A x)ᵢ / Aᵢᵢ.
// #use refinement/defect

@group(0) @binding(0) var<storage, read_write> x: array<f32>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let run = runOf(invocation, span.runLength, span.count);
  for (var index = span.first + run.first; index < span.first + run.end; index += WORKGROUP) {
    let slots = quads[index].slots;
    let own = valuesAt(slots);
    let relaxed = own + quads[index].steps * defectOf(index, slots, own);
    x[slots.x] = relaxed.x;
    x[slots.y] = relaxed.y;
    x[slots.z] = relaxed.z;
    x[slots.w] = relaxed.w;
  }
}
