// What the probes of a link add to its flux: the departure of each from its anchor, times a weight.
// #use band/links

// For each end: the first and the end group of its probe's terms, and the two words of its weight.
struct Probed { terms: vec4u, weights: vec4f }
// Four terms of a probe. Padding has weight 0.
struct Terms { slots: vec4u, weights: vec4f }

@group(0) @binding(2) var<storage> probed: array<Probed>;
@group(0) @binding(3) var<storage> terms: array<Terms>;
@group(0) @binding(4) var<storage, read_write> corrections: array<vec2f>;

fn valuesAt(slots: vec4u) -> vec4f {
  return vec4f(x[slots.x], x[slots.y], x[slots.z], x[slots.w]);
}

// Σ weight·(xⱼ − anchor), in four parts.
fn departure(range: vec2u, anchor: Wide) -> Wide {
  var sum: Wide;
  for (var group = range.x; group < range.y; group++) {
    let four = terms[group];
    if WIDE {
      let values = Wide(valuesAt(four.slots), valuesAt(four.slots + network.vectorLength));
      sum = plus(sum, looseTimes(looseMinus(values, anchor), widen(four.weights)));
    } else {
      sum.hi += four.weights * (valuesAt(four.slots) - anchor.hi);
    }
  }
  return sum;
}

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = indexOf(invocation);
  if index >= network.count { return; }
  let slots = links[index].slots;
  let link = probed[index];
  let near = departure(link.terms.xy, valueAt(slots.x));
  let far = departure(link.terms.zw, valueAt(select(slots.y, slots.x, slots.y == NONE)));
  if WIDE {
    let parts = minus(times(near, fromWords(link.weights.xy)), times(far, fromWords(link.weights.zw)));
    let pairs = plus(parts, Wide(parts.hi.yxwz, parts.lo.yxwz));
    let sum = plus(pairs, Wide(pairs.hi.zwxy, pairs.lo.zwxy));
    corrections[index] = vec2f(sum.hi.x, sum.lo.x);
  } else {
    corrections[index] = vec2f(dot(link.weights.x * near.hi - link.weights.z * far.hi, vec4f(1)), 0);
  }
}
