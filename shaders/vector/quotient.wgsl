// result = factor·numerator/denominator, or 0 where that has no value: a Krylov step at breakdown then does nothing.
// #use common/scalar

@group(0) @binding(0) var<storage, read_write> result: f32;
@group(0) @binding(1) var<uniform> factor: Scalar;
@group(0) @binding(2) var<uniform> numerator: Scalar;
@group(0) @binding(3) var<uniform> denominator: Scalar;

@compute @workgroup_size(1)
fn main() {
  let defined = abs(denominator.value) > max(1e-36, 1e-30 * abs(numerator.value));
  result = select(0, factor.value * (numerator.value / select(1, denominator.value, defined)), defined);
}
