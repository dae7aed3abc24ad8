// The solver sees air cells as closed. A face to one, where p = 0, draws β·p/h² from its fluid cell: that is a σ.
// #use flow/neighbours

@group(0) @binding(0) var<storage> beta: array<f32>;
@group(0) @binding(1) var<storage, read_write> sigma: array<f32>;

fn facesToAir(cell: vec3u, axis: vec3u) -> f32 {
  return f32(before(cell, axis).kind == AIR) + f32(after(cell, axis).kind == AIR);
}

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let column = columnOf(invocation);
  for (var cell = column.first; cell.y < column.end; cell.y++) {
    let faces = vec3f(facesToAir(cell, vec3u(1, 0, 0)), facesToAir(cell, vec3u(0, 1, 0)), facesToAir(cell, vec3u(0, 0, 1)));
    let at = denseIndex(cell);
    sigma[at] = select(0, beta[at] * dot(faces, box.inverseSpacing * box.inverseSpacing), siteAt(cell).kind == FLUID);
  }
}
