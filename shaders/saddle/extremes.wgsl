// For each field of a vector: how far it rises above its first entry and falls below it, and its largest magnitude.
// Differences from an entry show a range that is far below the level. The last result is the largest |p − P|.
// #use saddle/level
// #use common/wide

// `first` is the place of this vector's 16 results.
struct Params { first: i32, isWide: u32 }

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage> vector: array<f32>;
@group(0) @binding(2) var<storage, read_write> found: array<atomic<u32>>;

// Floats that are not negative sort like their bits, and NaN above them all.
fn keepLargest(result: i32, value: f32) {
  let bits = bitcast<u32>(value) & 0x7fffffff;
  if bits > atomicLoad(&found[params.first + result]) { atomicMax(&found[params.first + result], bits); }
}

fn riseBetween(start: i32, end: i32) -> f32 {
  let high = vector[end] - vector[start];
  if params.isWide == 0 { return high; }
  let low = fieldCount() * level.stride;
  let words = pin(vec4f(high, vector[low + end] - vector[low + start], 0, 0));
  return words.x + words.y;
}

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let site = siteOf(i32(indexOf(invocation)));
  for (var field = 0; field < fieldCount(); field++) {
    if !select(isFace(site, field), isCell(site), COLLOCATED || field >= dimension()) { continue; }
    let first = field * level.stride;
    let rise = riseBetween(first, first + site.slot);
    keepLargest(3 * field + i32(rise < 0), rise);
    keepLargest(3 * field + 2, vector[first + site.slot]);
  }
  if PORO && isCell(site) { keepLargest(15, riseBetween(totalPressure() + site.slot, porePressure() + site.slot)); }
}
