// Takes what the base lets out through one wall from the cells behind it, in a wide source.
// #use operator/wall-outflow

struct Params { direction: u32, stride: u32, factors: vec2f }

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage> wall: array<WallFace>;
@group(0) @binding(2) var<storage> base: array<f32>;
@group(0) @binding(3) var<storage, read_write> f: array<f32>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = indexOf(invocation);
  let slot = slotBehind(params.direction, index);
  if slot == NONE { return; }
  let low = shape.vectorLength + slot;
  let outflow = wallOutflow(wall[index * params.stride], params.factors, splat(base[slot], base[low]), slot);
  let rest = minus(splat(f[slot], f[low]), outflow);
  f[slot] = rest.hi.x;
  f[low] = rest.lo.x;
}
