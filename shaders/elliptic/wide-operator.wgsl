// The operator in extended precision. It starts from the cells' β, so the rounding of faces in the cycle is corrected.
// #use medium
// #use common/wide

// Each constant is two words. The conductances are those of β = 1.
struct Constants {
  conductance: vec3f,
  sigma: f32,
  conductanceLow: vec3f,
  sigmaLow: f32,
  lowWall: vec3f,
  lowWallLow: vec3f,
  highWall: vec3f,
  highWallLow: vec3f,
}
@group(0) @binding(14) var<uniform> constants: Constants;

// The flux out of a cell through one face, over the cell's β and the axis's conductance.
fn drop(own: Wide, other: Wide, ownBeta: Wide, otherBeta: Wide) -> Wide {
  let difference = minus(own, other);
  if !HAS_BETA { return difference; }
  return times(difference, over(scaled(otherBeta, vec4f(2)), plus(ownBeta, otherBeta)));
}

fn betaOfSlot(slot: u32) -> Wide {
  return splat(beta_slot(slot), betaLow_slot(slot));
}
