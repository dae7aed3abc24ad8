// From the users' layout into a vector.
// #use operator/dense
// #use operator/scale

override READS_LOW = false;
override WRITES_LOW = true;

@group(0) @binding(1) var<storage> low: array<u32>;
@group(0) @binding(2) var<storage, read_write> vector: array<vec4f>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let run = quadsOf(invocation);
  for (var quad = run.first; quad < run.end; quad += WORKGROUP) {
    let site = siteOf(quad);
    vector[quad] = timesPowerOfTwo(highBits(site), dense.exponent);
    var lowBits = vec4u(0);
    if READS_LOW {
      let at = denseIndices(site);
      lowBits = select(lowBits, vec4u(low[at.x], low[at.y], low[at.z], low[at.w]), openLanes(site));
    }
    if WRITES_LOW { vector[extent.quads + quad] = timesPowerOfTwo(lowBits, dense.exponent); }
  }
}
