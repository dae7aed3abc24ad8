// The rows of the blocks' matrices. The potential's are those of −(1 + compliance) Δ, with no flux at the sides.
// #use saddle/rows
// #use saddle/blocks

@group(0) @binding(1) var<storage, read_write> factors: array<f32>;

fn potentialEntry(slot: i32) -> f32 {
  let site = siteOf(slot - totalPressure());
  let row = minusLaplacian(load(slot), slot, site, linksOf(site, vec3f(0), vec3f(0)));
  return (1 + level.compliance) * (row.hi.x + row.lo.x);
}

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let place = i32(indexOf(invocation));
  let row = place / blocks.count;
  let owner = place - row * blocks.count;
  if row >= blocks.size { return; }
  let slot = members[place];
  if slot < 0 { return; }
  for (var column = max(0, row - blocks.band); column < min(blocks.size, row + blocks.band + 1); column++) {
    probed = members[placeOf(owner, column)];
    let entry = rowAt(slot);
    let value = select(entry.hi.x + entry.lo.x, potentialEntry(slot), blocks.forPotential == 1);
    factors[entryOf(owner, row, column)] = select(0, value, probed >= 0);
  }
}
