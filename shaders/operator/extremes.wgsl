// Over the open unknowns: how far a wide vector rises above one of its entries and falls below it, its largest
// magnitude, and that of a second vector. Differences from an entry show a range that is far below the level.
// #use operator/null-space

struct Params { findsReference: u32 }

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage> vector: array<vec4f>;
@group(0) @binding(2) var<storage> other: array<vec4f>;
// The four results, each followed by a low word of 0; then the slot of the entry, which is the last open one.
@group(0) @binding(3) var<storage, read_write> found: array<atomic<u32>, 9>;

// Floats that are not negative sort like their bits, and NaN above them all.
fn bitsOf(values: vec4f, open: vec4<bool>) -> vec4u {
  return select(vec4u(0), bitcast<vec4u>(values) & vec4u(0x7fffffff), open);
}

fn keepLargest(word: u32, bits: vec4u) {
  let largest = max(max(bits.x, bits.y), max(bits.z, bits.w));
  if largest > atomicLoad(&found[word]) { atomicMax(&found[word], largest); }
}

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let run = quadsOf(invocation);
  let slot = atomicLoad(&found[8]);
  let high = vector[slot >> 2][slot & 3];
  let low = vector[extent.quads + (slot >> 2)][slot & 3];
  var most: array<vec4u, 5>;
  for (var quad = run.first; quad < run.end; quad += WORKGROUP) {
    let open = regionsOf(quad) != vec4u(0);
    most[4] = select(most[4], 4 * quad + vec4u(0, 1, 2, 3), open);
    if params.findsReference == 1 { continue; }
    let rise = pin(vector[quad] - high) + pin(vector[extent.quads + quad] - low);
    most[0] = max(most[0], bitsOf(rise, open & (rise > vec4f(0))));
    most[1] = max(most[1], bitsOf(rise, open & (rise < vec4f(0))));
    most[2] = max(most[2], bitsOf(vector[quad], open));
    most[3] = max(most[3], bitsOf(other[quad], open));
  }
  if params.findsReference == 1 {
    keepLargest(8, most[4]);
    return;
  }
  keepLargest(0, most[0]);
  keepLargest(2, most[1]);
  keepLargest(4, most[2]);
  keepLargest(6, most[3]);
}
