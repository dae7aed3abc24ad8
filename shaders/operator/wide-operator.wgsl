// The operator in extended precision. It starts from the cells' β, so the rounding of faces in the cycle is corrected.
// #use medium
// #use common/wide-flow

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
  // As in common/wide-flow.
  conserves: u32,
}
@group(0) @binding(14) var<uniform> constants: Constants;

// β is 1 or 0.
override BINARY_BETA = false;

// The flux out of a cell through one face, over the cell's β and over `faceWeight`.
fn drop(own: Wide, other: Wide, ownBeta: Wide, otherBeta: Wide) -> Wide {
  let difference = looseMinus(own, other);
  if !HAS_BETA { return difference; }
  if BINARY_BETA { return scaled(difference, 0.5 * otherBeta.hi); }
  return looseTimes(difference, looseOver(otherBeta, loosePlus(ownBeta, otherBeta)));
}

// With β it includes the 2 of the harmonic mean.
fn faceWeight(axis: u32) -> Wide {
  return scaled(splat(constants.conductance[axis], constants.conductanceLow[axis]), vec4f(select(1.0, 2.0, HAS_BETA)));
}

// The conductance of a face that has a flow, with the same bits from either side.
fn fittedFace(weight: Wide, lowerBeta: Wide, upperBeta: Wide, flow: Wide) -> Wide {
  return fitted(times(weight, times(lowerBeta, over(upperBeta, plus(lowerBeta, upperBeta)))), flow);
}

fn betaOfSlot(slot: u32) -> Wide {
  return splat(beta_slot(slot), betaLow_slot(slot));
}
