// Takes a vector from another grid to this one, by a tensor product of one-dimensional stencils.
// #use saddle/level

// Up to four consecutive sites of the other grid, which may wrap around.
struct Taps { weights: vec4f, first: i32, count: i32 }

struct Params {
  sourceStride: i32,
  // `onlyUnknowns` is off for coefficients, which walls have too.
  fields: i32, adds: u32, onlyUnknowns: u32, scaledFields: i32,
  sourceSites: vec3i,
}

@group(0) @binding(0) var<uniform> params: Params;
// For each field: those of every site along x, then y, then z.
@group(0) @binding(1) var<storage> taps: array<Taps>;
@group(0) @binding(2) var<storage> input: array<f32>;
@group(0) @binding(3) var<storage, read_write> output: array<f32>;
// With SOLIDS, the velocities are scaled on both grids.
@group(0) @binding(4) var<storage> inputScales: array<f32>;
@group(0) @binding(5) var<storage> outputScales: array<f32>;

fn wrapped(index: i32, count: i32) -> i32 { return select(index, index - count, index >= count); }
fn tap(weights: vec4f, index: i32) -> f32 { return weights[index]; }

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = i32(indexOf(invocation));
  if index >= level.stride { return; }
  let site = siteOf(index);
  let sites = level.sites;
  let source = params.sourceSites;
  for (var field = 0; field < params.fields; field++) {
    let table = field * (sites.x + sites.y + sites.z);
    let alongX = taps[table + site.at.x];
    let alongY = taps[table + sites.x + site.at.y];
    var alongZ = Taps(vec4f(1), 0, 1);
    if THREE { alongZ = taps[table + sites.x + sites.y + min(site.at.z, sites.z - 1)]; }
    let scaled = SOLIDS && field < params.scaledFields;
    let start = field * params.sourceStride;
    let isWanted = params.onlyUnknowns == 0 || isUnknown(site, field);
    var value = 0.0;
    for (var k = 0; k < select(0, alongZ.count, isWanted); k++) {
      let layer = source.y * wrapped(alongZ.first + k, source.z);
      for (var j = 0; j < alongY.count; j++) {
        let row = start + source.x * (wrapped(alongY.first + j, source.y) + layer);
        let weight = tap(alongY.weights, j) * tap(alongZ.weights, k);
        for (var i = 0; i < alongX.count; i++) {
          let slot = row + wrapped(alongX.first + i, source.x);
          var term = weight * tap(alongX.weights, i) * input[slot];
          if scaled { term *= inputScales[slot]; }
          value += term;
        }
      }
    }
    let slot = field * level.stride + index;
    if scaled && isWanted { value *= outputScales[slot]; }
    output[slot] = value + select(0, output[slot], params.adds == 1);
  }
}
