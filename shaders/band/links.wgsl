// The links of a band; see src/operator/band-rows.ts.
// #use band/network

// `slots.y` is NONE for a link to a given value.
struct Link { slots: vec2u, conductance: vec2f }

@group(0) @binding(0) var<storage> links: array<Link>;
@group(0) @binding(1) var<storage> x: array<f32>;

fn valueAt(slot: u32) -> Wide {
  if WIDE { return splat(x[slot], x[network.vectorLength + slot]); }
  return splat(x[slot], 0);
}

fn fromWords(words: vec2f) -> Wide {
  return splat(words.x, words.y);
}
