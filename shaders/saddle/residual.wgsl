// r = f − A x for a wide x and f, rounded only at the end.
// #use saddle/rows

@group(0) @binding(1) var<storage> f: array<f32>;
@group(0) @binding(2) var<storage, read_write> r: array<f32>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let slot = i32(indexOf(invocation));
  if slot >= lowWords() { return; }
  let residual = difference(splat(f[slot], f[lowWords() + slot]), rowAt(slot));
  r[slot] = residual.hi.x + residual.lo.x;
}
