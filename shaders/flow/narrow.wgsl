// Packs channels into 16 bits, and leaves the floats as rounded, so that the divergence is measured on what is stored.
// #use flow/texels

const LARGEST_HALF = 65504.0;

// pack2x16float may round towards zero, which would slow a flow a little in every step.
fn nearestHalf(values: vec2f) -> vec2f {
  let bits = bitcast<vec2u>(clamp(values, vec2f(-LARGEST_HALF), vec2f(LARGEST_HALF)));
  return bitcast<vec2f>((bits + 0x1000) & vec2u(0xffffe000));
}

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let run = runOf(invocation, extent.runLength, extent.words);
  for (var word = run.first; word < run.end; word += WORKGROUP) {
    let rounded = nearestHalf(floats[word]);
    packed[word] = pack2x16float(rounded);
    floats[word] = rounded;
  }
}
