// Adds a wide vector up over each floating region.
// #use operator/null-space
// #use operator/accumulator

@group(0) @binding(0) var<storage> vector: array<vec4f>;
@group(0) @binding(1) var<storage, read_write> accumulators: array<atomic<u32>>;

fn accumulate(start: u32, value: f32) {
  let bits = bitcast<u32>(value);
  let exponent = (bits >> 23) & 0xff;
  let significand = select((bits & 0x7fffff) | 0x800000, 0u, exponent == 0);
  let shift = exponent & 31;
  let negative = bits >= 0x80000000u;
  var amount = significand << shift;
  var pending = (significand >> 1) >> (31 - shift);
  for (var limb = exponent >> 5; limb < LIMBS && (amount | pending) != 0; limb++) {
    let old = atomicAdd(&accumulators[start + limb], select(amount, 0 - amount, negative));
    amount = pending + u32(select(old + amount < old, old < amount, negative));
    pending = 0;
  }
}

// Each lane sums on its own until its region changes.
var<private> current: vec4u;
var<private> sum: Wide;
var<private> count: vec4u;

fn flush(lanes: vec4<bool>) {
  for (var left = dot(vec4u(lanes & (count > vec4u(0))), vec4u(1, 2, 4, 8)); left != 0; left &= left - 1) {
    let lane = firstTrailingBit(left);
    let start = (current[lane] - 1) * ACCUMULATOR_WORDS;
    accumulate(start, sum.hi[lane]);
    accumulate(start, sum.lo[lane]);
    atomicAdd(&accumulators[start + LIMBS], count[lane]);
  }
  sum = onlyWhere(!lanes, sum);
  count = select(count, vec4u(0), lanes);
}

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let run = quadsOf(invocation);
  for (var quad = run.first; quad < run.end; quad += WORKGROUP) {
    let regions = regionsOf(quad);
    let floating = regions != vec4u(0);
    if HAS_LABELS { flush(floating & (regions != current)); }
    current = select(current, regions, floating);
    var values = Wide(vector[quad], vector[extent.quads + quad]);
    if HAS_VOLUMES && !IS_SOURCE { values = looseTimes(values, volumesOf(quad)); }
    sum = plus(sum, onlyWhere(floating, values));
    count += vec4u(floating);
  }
  flush(vec4(true));
}
