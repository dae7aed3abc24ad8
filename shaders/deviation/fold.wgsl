// Adds factor·x to the base, and leaves in x what the base's rounding has lost. `lag` is measured from the base too.
// #use vector/run
// #use common/wide

override HAS_LAG = false;

// A power of two.
struct Params { factor: f32 }

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage, read_write> base: array<vec4f>;
@group(0) @binding(2) var<storage, read_write> x: array<vec4f>;
@group(0) @binding(3) var<storage, read_write> lag: array<vec4f>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let run = quadsOf(invocation);
  for (var quad = run.first; quad < run.end; quad += WORKGROUP) {
    let low = extent.quads + quad;
    let old = Wide(base[quad], base[low]);
    let step = scaled(Wide(x[quad], x[low]), vec4f(params.factor));
    let sum = asFloat64(minus(old, negated(step)));
    let moved = minus(sum, old);
    let lost = minus(step, moved);
    base[quad] = sum.hi;
    base[low] = sum.lo;
    x[quad] = lost.hi;
    x[low] = lost.lo;
    if HAS_LAG {
      let behind = minus(Wide(lag[quad], lag[low]), moved);
      lag[quad] = behind.hi;
      lag[low] = behind.lo;
    }
  }
}
