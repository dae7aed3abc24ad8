// An inner product may scale each row first, so that rows of small coefficients count as much as the others.

override WEIGHTED = false;

@group(0) @binding(13) var<storage> rowWeights: array<vec4f>;

fn weighedProduct(a: vec4f, b: vec4f, quad: u32) -> vec4f {
  if !WEIGHTED { return a * b; }
  let weight = rowWeights[quad];
  return (weight * a) * (weight * b);
}
