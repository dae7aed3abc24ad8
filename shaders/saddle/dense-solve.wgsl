// x = A⁻¹ b on the last grid. In a nearly undrained box the level of the pressure dominates the inverse, and would
// swamp the rest in float32.
// #use common/invocation
// #use common/wide

struct Params { quads: u32 }

@group(0) @binding(0) var<uniform> params: Params;
// By columns: all the high words, then all the low ones.
@group(0) @binding(1) var<storage> inverse: array<vec4f>;
@group(0) @binding(2) var<storage> b: array<f32>;
@group(0) @binding(3) var<storage, read_write> x: array<vec4f>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let quad = indexOf(invocation);
  let quads = params.quads;
  if quad >= quads { return; }
  var sum = Wide();
  for (var column = 0u; column < 4 * quads; column++) {
    let entry = column * quads + quad;
    sum = loosePlus(sum, looseTimes(Wide(inverse[entry], inverse[4 * quads * quads + entry]), splat(b[column], 0)));
  }
  x[quad] = sum.hi + sum.lo;
}
