// y = A x, or y = b − A x.
// #use saddle/rows

struct Params { subtracts: u32 }

@group(0) @binding(1) var<uniform> params: Params;
@group(0) @binding(2) var<storage> b: array<f32>;
@group(0) @binding(3) var<storage, read_write> y: array<f32>;

fn put(site: Site, field: i32) {
  let slot = field * level.stride + site.slot;
  var value = rowOf(site, field);
  if params.subtracts == 1 { value = b[slot] - value; }
  y[slot] = value;
}

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let slot = i32(indexOf(invocation));
  if slot >= level.stride { return; }
  let site = siteOf(slot);
  put(site, 0);
  put(site, 1);
  if THREE { put(site, 2); }
  put(site, dimension());
  if PORO { put(site, dimension() + 1); }
}
