// A Jacobi sweep on (−Δ + drag + shift) m = shift. The mobility m is how freely a face answers a uniform force: 1 in
// open fluid, 0 in a solid. The shift confines the answer to about a cell of the next grid.
// #use saddle/faces

struct Params { shift: f32, first: u32 }

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage> input: array<f32>;
@group(0) @binding(2) var<storage, read_write> output: array<f32>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let face = faceOf(invocation);
  if !face.exists { return; }
  let resistance = drag[face.slot];
  let square = level.inverse * level.inverse;
  let down = face.slot + stepsDown(face);
  let up = face.slot + stepsUp(face);
  let around = vec3f(input[down.x], input[down.y], input[down.z]) + vec3f(input[up.x], input[up.y], input[up.z]);
  let relaxed = (params.shift + dot(square, around)) / (params.shift + resistance + dot(square, vec3f(2)));
  let guess = params.shift / (params.shift + resistance);
  output[face.slot] = select(select(relaxed, guess, params.first == 1), 0, resistance < 0);
}
