// For lines that run from wall to wall. The part of a potential that is constant along one moves a plug of fluid, which
// the walls resist: in a narrow channel it takes the pressure of lubrication theory, far more than −Δw.
// #use saddle/level
// #use saddle/blocks

// Multiples of the potential's mean: its own change, and those of P and p.
struct Params { gains: vec3f }

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage, read_write> x: array<f32>;
@group(0) @binding(2) var<storage, read_write> potential: array<f32>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let owner = i32(indexOf(invocation));
  if owner >= blocks.count { return; }
  var sum = 0.0;
  for (var row = 0; row < blocks.size; row++) { sum += potential[members[placeOf(owner, row)] - totalPressure()]; }
  let changes = params.gains * sum / f32(blocks.size);
  for (var row = 0; row < blocks.size; row++) {
    let slot = members[placeOf(owner, row)];
    potential[slot - totalPressure()] += changes.x;
    x[slot] += changes.y;
    if PORO { x[slot + level.stride] += changes.z; }
  }
}
