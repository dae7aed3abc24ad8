// What a time step hands to the next, in the fluid's rows and scaled as they are:
//
//   history = keep·history + take·∇·u + carry·(the fluid that the defect f leaves unaccounted for)
//
// It is linear, so it serves for the changes in the history and in x.
// #use saddle/rows

struct Params { keep: f32, take: f32, carry: f32 }

@group(0) @binding(1) var<uniform> params: Params;
@group(0) @binding(2) var<storage, read_write> history: array<f32>;
@group(0) @binding(3) var<storage> f: array<f32>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let site = siteOf(i32(indexOf(invocation)));
  if !isCell(site) { return; }
  let slot = porePressure() + site.slot;
  let gap = pressureGap(site);
  let content = product(level.capacity, sum(product(level.compliance, gap), gap));
  let lost = splat(f[slot] - level.capacity * f[totalPressure() + site.slot], 0);
  let old = splat(history[slot], history[lowWords() + slot]);
  let next = plus(product(params.keep, old), sum(product(params.take, content), product(params.carry, lost)));
  history[slot] = next.hi.x;
  history[lowWords() + slot] = next.lo.x;
}
