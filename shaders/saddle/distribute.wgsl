// Distributive relaxation, last step: δu = −∇w and δP = −Δw, for a potential w that is 0 where it was not relaxed.
// #use saddle/rows

@group(0) @binding(1) var<storage> potential: array<f32>;

// Changes the lower face, and returns the axis's share of −Δw.
fn distribute(site: Site, axis: i32, centre: f32, links: Links) -> f32 {
  let fromBelow = centre - potential[site.slot + site.down[axis]];
  if holds(hasBelow(site), axis) { x[axis * level.stride + site.slot] -= along(level.inverse, axis) * fromBelow; }
  return links.down[axis] * fromBelow + links.up[axis] * (centre - potential[site.slot + site.up[axis]]);
}

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let site = siteOf(i32(indexOf(invocation)));
  if !isCell(site) { return; }
  let centre = potential[site.slot];
  let links = linksOf(site, vec3f(0), vec3f(0));
  var pressure = distribute(site, 0, centre, links) + distribute(site, 1, centre, links);
  if THREE { pressure += distribute(site, 2, centre, links); }
  x[totalPressure() + site.slot] += pressure;
}
