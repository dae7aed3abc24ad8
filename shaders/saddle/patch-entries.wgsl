// The rows of the patches' matrices. The potential's are those of −(1 + compliance) Δ, with no flux at the sides.
// #use saddle/rows
// #use saddle/patches

@group(0) @binding(1) var<storage, read_write> factors: array<f32>;

fn potentialEntry(slot: i32) -> f32 {
  let site = siteOf(slot - totalPressure());
  let row = minusLaplacian(load(slot), slot, site, linksOf(site, vec3f(0), vec3f(0)));
  return (1 + level.compliance) * (row.hi.x + row.lo.x);
}

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let place = i32(indexOf(invocation));
  let row = place / patches.count;
  let owner = place - row * patches.count;
  if row >= patches.size { return; }
  let slot = members[place];
  if slot < 0 { return; }
  for (var column = max(0, row - patches.band); column < min(patches.size, row + patches.band + 1); column++) {
    probed = members[placeOf(owner, column)];
    let entry = rowAt(slot);
    let value = select(entry.hi.x + entry.lo.x, potentialEntry(slot), patches.forPotential == 1);
    factors[entryOf(owner, row, column)] = select(0, value, probed >= 0);
  }
}
