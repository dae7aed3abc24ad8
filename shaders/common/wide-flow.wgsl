// What a flow adds to a row, in extended precision. There are two ways to round it, and each hard flow needs its own.
//
// As Σ inflow·(u − uⱼ) + (Σ outflow)·u it is exact on constants, which a level that is set against the flow needs. As
// Σ outflow·u(upstream), with the same bits on both sides of a face, it conserves: a deep well would keep any u that
// rounding made out of nothing.
// #use common/wide

// The row is fluxes + divergence·u. The divergence has three words, `leading` and the `rest`: with two, the rounding of a fast
// flow could outweigh a weak σ, or the diffusion out of an eddy.
struct Balance { fluxes: Wide, leading: vec4f, rest: Wide }

fn withOutflow(balance: Balance, fluxes: Wide, outflow: Wide) -> Balance {
  let sum = exactSum(balance.leading, outflow.hi);
  return Balance(fluxes, sum.hi, plus(balance.rest, exactSum(sum.lo, outflow.lo)));
}

fn divergenceOf(balance: Balance) -> Wide {
  return plus(widen(balance.leading), balance.rest);
}

// `diffused` is what leaves through the face besides. At a wall `other` is `own`.
fn withFace(balance: Balance, diffused: Wide, outflow: Wide, own: Wide, other: Wide, conserves: bool) -> Balance {
  let enters = outflow.hi < vec4f(0);
  var carried = onlyWhere(enters, minus(other, own));
  if conserves { carried = Wide(select(own.hi, other.hi, enters), select(own.lo, other.lo, enters)); }
  let flux = plus(diffused, times(outflow, carried));
  return withOutflow(balance, plus(balance.fluxes, flux), onlyWhere(vec4(!conserves), outflow));
}

// D·B(|F|/D), as `bernoulli` of common/flow has it, from P/64. Beyond P = 40 it is below the last bit of F.
fn fitted(conductance: Wide, flow: Wide) -> Wide {
  let speed = scaled(flow, select(vec4f(1), vec4f(-1), flow.hi < vec4f(0)));
  let slow = speed.hi < 40 * conductance.hi;
  var p = scaled(over(onlyWhere(slow, speed), conductance), vec4f(1.0 / 64));
  var g = splat(1, 0);
  var factorial = 1.0;
  for (var term = 8; term > 1; term--) {
    factorial *= f32(term);
    g = plus(times(g, p), splat(factorial, 0));
  }
  g = over(g, splat(factorial, 0));
  for (var doubling = 0; doubling < 6; doubling++) {
    g = times(g, plus(splat(1, 0), scaled(times(p, g), vec4f(0.5))));
    p = scaled(p, vec4f(2));
  }
  return onlyWhere(slow, over(conductance, g));
}
