// Unpacks channels of 16 bits, or of 8.
// #use flow/texels

override BYTES = false;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let run = runOf(invocation, extent.runLength, extent.words);
  for (var word = run.first; word < run.end; word += WORKGROUP) {
    if BYTES {
      let channels = unpack4x8unorm(packed[word]);
      floats[2 * word] = channels.xy;
      floats[2 * word + 1] = channels.zw;
    } else {
      floats[word] = unpack2x16float(packed[word]);
    }
  }
}
