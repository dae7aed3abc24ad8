// Multiplies by 2^exponent on the bits: the factor itself need not fit a float. Underflow gives 0.
fn timesPowerOfTwo(bits: vec4u, exponent: i32) -> vec4f {
  let biased = vec4i((bits >> vec4u(23)) & vec4u(0xff));
  let shifted = (bits & vec4u(0x807fffff)) | (vec4u(min(biased + exponent, vec4i(254))) << vec4u(23));
  return bitcast<vec4f>(select(vec4u(0), shifted, (biased > vec4i(0)) & (biased + exponent > vec4i(0))));
}
