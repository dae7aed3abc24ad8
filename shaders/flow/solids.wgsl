// The velocity of the solids, a vector at each cell centre.
// #use flow/neighbours

override SOLIDS_MOVE = false;

@group(0) @binding(12) var<uniform> solidView: View;
@group(0) @binding(13) var<storage> solidVelocity: array<f32>;

// The component along the axis, and 0 for anything but a solid.
fn speedOf(site: Site, axis: vec3u) -> f32 {
  if SOLIDS_MOVE && site.kind == SOLID {
    return solidVelocity[indexIn(solidView, site.cell) + axis.y + 2 * axis.z];
  }
  return 0;
}

fn blocks(site: Site) -> bool {
  return (site.kind == SOLID) | (site.kind == WALL);
}
