// What leaves a cell through a wall. Behind a wall of high β, u is so near the wall's value that only their difference
// keeps any digits of the flux.
// #use operator/wide-operator
// #use operator/side

fn wallOutflow(face: WallFace, factors: vec2f, u: Wide, slot: u32) -> Wide {
  let beta = betaOfSlot(slot);
  let drop = minus(u, scaled(splat(face.value.x, face.value.y), vec4f(factors.x)));
  let drawn = times(splat(face.conductance.x, face.conductance.y), drop);
  let outflow = minus(drawn, scaled(splat(face.supply.x, face.supply.y), vec4f(factors.y)));
  return onlyWhere(beta.hi > vec4f(0), times(beta, outflow));
}
