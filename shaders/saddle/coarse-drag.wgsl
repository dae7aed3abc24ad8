// The drag with which a coarse grid has the mean mobility of the finer one: Stokes flow passes into Brinkman's and
// then Darcy's as the cells outgrow the pores. The mean mobility m solves (−Δ + drag + shift) m = shift.
// #use saddle/faces

struct Params { shift: f32 }

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage> mobility: array<f32>;
@group(0) @binding(2) var<storage, read_write> output: array<f32>;
@group(0) @binding(3) var<storage, read_write> reciprocal: array<f32>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let face = faceOf(invocation);
  if !face.exists { return; }
  let own = mobility[face.slot];
  let down = face.slot + stepsDown(face);
  let up = face.slot + stepsUp(face);
  let below = vec3f(mobility[down.x], mobility[down.y], mobility[down.z]);
  let over = vec3f(mobility[up.x], mobility[up.y], mobility[up.z]);
  let laplacian = dot(level.inverse * level.inverse, (below - own) + (over - own));
  let open = own > 1e-20;
  reciprocal[face.slot] = select(0, 1 / own, open);
  output[face.slot] = select(-1, max(0, (params.shift * (1 - own) + laplacian) / own), open);
}
