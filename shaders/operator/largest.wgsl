// The bits of the largest magnitude over the open cells. NaN and infinity sort above every number.
// #use operator/dense

@group(0) @binding(1) var<storage, read_write> largest: atomic<u32>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let run = quadsOf(invocation);
  var bits = vec4u(0);
  for (var quad = run.first; quad < run.end; quad += WORKGROUP) {
    bits = max(bits, highBits(siteOf(quad)) & vec4u(0x7fffffff));
  }
  atomicMax(&largest, max(max(bits.x, bits.y), max(bits.z, bits.w)));
}
