// r = f − A x for a wide x and f, rounded only at the end. With `inPlace`, f receives it instead, with both words.
// #use saddle/rows

struct Params { inPlace: u32 }

@group(0) @binding(1) var<storage, read_write> f: array<f32>;
@group(0) @binding(2) var<storage, read_write> r: array<f32>;
@group(0) @binding(3) var<uniform> params: Params;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let slot = i32(indexOf(invocation));
  if slot >= lowWords() { return; }
  let loose = difference(splat(f[slot], f[lowWords() + slot]), rowAt(slot));
  let residual = exactSum(loose.hi, loose.lo);
  if params.inPlace == 0 {
    r[slot] = residual.hi.x;
    return;
  }
  f[slot] = residual.hi.x;
  f[lowWords() + slot] = residual.lo.x;
}
