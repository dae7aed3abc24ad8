// The flux along each link: its conductance times the drop between the probes at its ends.
// #use band/network

// `slots.y` is NONE for a link to a given value. `terms` has the first and the end group of each end's probe.
struct Link { terms: vec4u, slots: vec2u, conductance: vec2f }
// Four terms of a probe. Padding has weight 0.
struct Terms { slots: vec4u, weights: vec4f }

@group(0) @binding(0) var<storage> links: array<Link>;
@group(0) @binding(1) var<storage> terms: array<Terms>;
@group(0) @binding(2) var<storage> x: array<f32>;
@group(0) @binding(3) var<storage, read_write> fluxes: array<vec2f>;

fn valuesAt(slots: vec4u) -> Wide {
  var values = widen(vec4f(x[slots.x], x[slots.y], x[slots.z], x[slots.w]));
  if WIDE {
    let low = slots + network.vectorLength;
    values.lo = vec4f(x[low.x], x[low.y], x[low.z], x[low.w]);
  }
  return values;
}

// Σ weight·(xⱼ − anchor), in four parts.
fn departure(range: vec2u, anchor: Wide) -> Wide {
  var sum: Wide;
  for (var group = range.x; group < range.y; group++) {
    let four = terms[group];
    let values = valuesAt(four.slots);
    if WIDE {
      sum = plus(sum, looseTimes(looseMinus(values, anchor), widen(four.weights)));
    } else {
      sum.hi += four.weights * (values.hi - anchor.hi);
    }
  }
  return sum;
}

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = indexOf(invocation);
  if index >= network.count { return; }
  let link = links[index];
  let given = link.slots.y == NONE;
  let near = valuesAt(vec4u(link.slots.x));
  let far = onlyWhere(vec4(!given), valuesAt(vec4u(select(link.slots.y, 0, given))));
  let nearParts = departure(link.terms.xy, near);
  let farParts = departure(link.terms.zw, far);
  if WIDE {
    let parts = minus(nearParts, farParts);
    let pairs = plus(parts, Wide(parts.hi.yxwz, parts.lo.yxwz));
    let drop = plus(minus(near, far), plus(pairs, Wide(pairs.hi.zwxy, pairs.lo.zwxy)));
    let flux = times(drop, splat(link.conductance.x, link.conductance.y));
    fluxes[index] = vec2f(flux.hi.x, flux.lo.x);
  } else {
    let drop = (near.hi.x - far.hi.x) + dot(nearParts.hi - farParts.hi, vec4f(1));
    fluxes[index] = vec2f(link.conductance.x * drop, 0);
  }
}
