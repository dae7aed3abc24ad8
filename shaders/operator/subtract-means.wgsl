// Subtracts from a wide vector its mean over each floating region.
// #use operator/null-space

@group(0) @binding(0) var<storage, read_write> vector: array<vec4f>;
@group(0) @binding(1) var<storage> means: array<vec4f>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let run = quadsOf(invocation);
  let only = splat(means[0].x, means[0].y);
  for (var quad = run.first; quad < run.end; quad += WORKGROUP) {
    let regions = regionsOf(quad);
    var mean = only;
    if HAS_LABELS {
      let at = max(regions, vec4u(1)) - 1;
      mean.hi = vec4f(means[at.x].x, means[at.y].x, means[at.z].x, means[at.w].x);
      mean.lo = vec4f(means[at.x].y, means[at.y].y, means[at.z].y, means[at.w].y);
    }
    if HAS_VOLUMES && IS_SOURCE { mean = times(mean, volumesOf(quad)); }
    var centred = minus(Wide(vector[quad], vector[extent.quads + quad]), onlyWhere(regions != vec4u(0), mean));
    if !IS_SOURCE { centred = asFloat64(centred); }
    vector[quad] = centred.hi;
    vector[extent.quads + quad] = centred.lo;
  }
}
