// The true matrix of a composite grid: A x, or if WIDE the residual f − A x, rounded only at the end.
// It has the low-order matrix's pattern with weights of its own, and adds the fluxes of the links that have probes.
// #use refinement/rows
// #use refinement/output
// #use common/wide

override WIDE = false;

// `links` has the first and the end group of the quad's fluxes.
struct TrueQuad { rowSums: vec4f, lowRowSums: vec4f, links: vec2u }
// First the two words of the weights of each group of `terms`; then groups of links, as their numbers and signs.
struct Pair { first: vec4u, second: vec4f }

@group(0) @binding(0) var<storage> x: array<f32>;
@group(0) @binding(1) var<storage> f: array<f32>;
@group(0) @binding(3) var<storage> trueQuads: array<TrueQuad>;
@group(0) @binding(4) var<storage> pairs: array<Pair>;
@group(0) @binding(5) var<storage> fluxes: array<vec2f>;

fn wideValuesAt(slots: vec4u) -> Wide {
  return Wide(valuesAt(slots), valuesAt(slots + span.vectorLength));
}

fn sourcesAt(slots: vec4u) -> vec4f {
  return vec4f(f[slots.x], f[slots.y], f[slots.z], f[slots.w]);
}

fn outflowsOf(group: u32) -> Wide {
  let links = pairs[group].first;
  let words = transpose(mat4x2f(fluxes[links.x], fluxes[links.y], fluxes[links.z], fluxes[links.w]));
  return scaled(Wide(words[0], words[1]), pairs[group].second);
}

fn productOf(index: u32, slots: vec4u) -> vec4f {
  let own = valuesAt(slots);
  let range = quads[index].terms;
  let links = trueQuads[index].links;
  var sum = trueQuads[index].rowSums * own;
  for (var group = range.x; group < range.y; group++) {
    sum += bitcast<vec4f>(pairs[group].first) * (own - valuesAt(terms[group].slots));
  }
  for (var group = links.x; group < links.y; group++) { sum += outflowsOf(group).hi; }
  return sum;
}

fn residualOf(index: u32, slots: vec4u) -> vec4f {
  let own = wideValuesAt(slots);
  let range = quads[index].terms;
  let quad = trueQuads[index];
  var sum = times(Wide(quad.rowSums, quad.lowRowSums), own);
  for (var group = range.x; group < range.y; group++) {
    let weights = Wide(bitcast<vec4f>(pairs[group].first), pairs[group].second);
    sum = loosePlus(sum, looseTimes(weights, looseMinus(own, wideValuesAt(terms[group].slots))));
  }
  for (var group = quad.links.x; group < quad.links.y; group++) { sum = loosePlus(sum, outflowsOf(group)); }
  let difference = loosePlus(Wide(sourcesAt(slots), sourcesAt(slots + span.vectorLength)), negated(sum));
  return difference.hi + pin(difference.lo);
}

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let run = runOf(invocation, span.runLength, span.count);
  for (var index = run.first; index < run.end; index += WORKGROUP) {
    let slots = quads[index].slots;
    if WIDE {
      store(slots, residualOf(index, slots));
    } else {
      store(slots, productOf(index, slots));
    }
  }
}
