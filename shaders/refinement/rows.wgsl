// A sparse matrix in difference form, four rows at a time: (A x)ᵢ = rowSumᵢ·xᵢ + Σ weight·(xᵢ − xⱼ).
// The rows of a quad have one colour. A quad that lacks rows repeats its last, and a row that lacks terms has zeros.
// #use common/invocation

// `steps` is ω over the diagonal. `terms` has the first and the end group of the quad's terms.
struct Quad { slots: vec4u, rowSums: vec4f, steps: vec4f, terms: vec2u }
struct Terms { slots: vec4u, weights: vec4f }
struct Span { first: u32, count: u32, runLength: u32, vectorLength: u32 }

@group(0) @binding(10) var<uniform> span: Span;
@group(0) @binding(11) var<storage> quads: array<Quad>;
@group(0) @binding(12) var<storage> terms: array<Terms>;

fn valuesAt(slots: vec4u) -> vec4f {
  return vec4f(x[slots.x], x[slots.y], x[slots.z], x[slots.w]);
}
