// A flow through the faces, by exponential fitting; see src/operator/convection/scheme.ts. A face with the conductance D
// and the outflow F has the weight D·B(|F|/D) + max(−F, 0) in its row, and F is part of the row's sum. Every level holds
// the D of diffusion alone, so that coarse levels are fitted anew.

override HAS_FLOW = false;
// The matrix itself needs B to the last bit. A cycle does with Patankar's power law (1980).
override FITS_EXACTLY = false;

// B(P) = 1/g(P), where g(P) = (eᴾ − 1)/P comes from its series at P/32 and from g(2p) = g(p)·(1 + p·g(p)/2).
fn bernoulli(peclet: vec4f) -> vec4f {
  if !FITS_EXACTLY {
    let base = max(1 - 0.1 * peclet, vec4f(0));
    return base * (base * base) * (base * base);
  }
  var p = min(peclet / 32, vec4f(1));
  var g = 1 + p * (0.5 + p * (1 / 6.0 + p * (1 / 24.0 + p * (1 / 120.0 + p / 720))));
  for (var doubling = 0; doubling < 5; doubling++) {
    g *= 1 + 0.5 * p * g;
    p *= 2;
  }
  return 1 / g;
}

// Only a wall has a flow and no conductance, and it leads to no neighbour.
fn inflowsOf(conductances: vec4f, outflows: vec4f) -> vec4f {
  return select(vec4f(0), max(-outflows, vec4f(0)), conductances > vec4f(0));
}

fn weightsOf(conductances: vec4f, outflows: vec4f) -> vec4f {
  return conductances * bernoulli(abs(outflows) / (conductances + 1e-30)) + inflowsOf(conductances, outflows);
}

fn weightOf(conductance: f32, outflow: f32) -> f32 {
  if !HAS_FLOW { return conductance; }
  return weightsOf(vec4f(conductance), vec4f(outflow)).x;
}

// Undamped, a sweep would only move an error round a closed streamline. So ω goes over to this as the inflow's share of
// the diagonal rises to a quarter, which is at a cell Péclet number of about 1.
const FLOW_OMEGA = 0.9;

fn stepsOf(omega: f32, inflows: vec4f, diagonals: vec4f) -> vec4f {
  let reciprocals = 1 / (diagonals + 1e-36);
  return (omega + (FLOW_OMEGA - omega) * min(4 * inflows * reciprocals, vec4f(1))) * reciprocals;
}
