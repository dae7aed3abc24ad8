// Turns each region's accumulator into its mean, as two words, its number of unknowns and their mean volume; and empties it.
// #use common/invocation
// #use common/wide
// #use operator/accumulator
// #use operator/scale
// #use media/face-layout

@group(0) @binding(0) var<storage, read_write> accumulators: array<u32>;
@group(0) @binding(1) var<storage, read_write> means: array<vec4f>;
// Like `means`, of the volumes.
@group(0) @binding(2) var<storage> meanVolumes: array<vec4f>;
override HAS_VOLUMES = false;
// The faces of a level of one cell. The region floats only if that has no row sum.
@group(0) @binding(3) var<storage> wholeBox: array<f32>;
override MAY_HAVE_ROW_SUM = false;

fn wordTimesPowerOfTwo(word: u32, exponent: i32) -> Wide {
  let upper = timesPowerOfTwo(bitcast<vec4u>(vec4f(f32(word >> 16))), exponent + 16);
  return exactSum(upper, timesPowerOfTwo(bitcast<vec4u>(vec4f(f32(word & 0xffff))), exponent));
}

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let region = indexOf(invocation);
  if region >= arrayLength(&means) { return; }
  let start = region * ACCUMULATOR_WORDS;
  // Inverting the bits negates the sum, but for one unit that is far below any float.
  let negative = accumulators[start + LIMBS - 1] >= 0x80000000u;
  var sum: Wide;
  for (var limb = 0u; limb < LIMBS; limb++) {
    let word = accumulators[start + limb] ^ select(0, NONE, negative);
    sum = plus(sum, wordTimesPowerOfTwo(word, 32 * i32(limb) - 150));
    accumulators[start + limb] = 0;
  }
  let count = wordTimesPowerOfTwo(accumulators[start + LIMBS], 0);
  accumulators[start + LIMBS] = 0;
  var mean = scaled(over(sum, count), vec4f(select(1.0, -1.0, negative)));
  var meanVolume = 1.0;
  if HAS_VOLUMES {
    meanVolume = meanVolumes[region].x;
    mean = over(mean, splat(meanVolume, meanVolumes[region].y));
  }
  if MAY_HAVE_ROW_SUM { mean = onlyWhere(vec4(wholeBox[8 * ROW_SUM_PLANE] == 0), mean); }
  means[region] = vec4f(mean.hi.x, mean.lo.x, count.hi.x, meanVolume);
}
