// The cells of one colour of the chequerboard: all of them, or those of a list.
// #use saddle/level

struct Sweep { colour: i32, count: i32, listed: u32, damping: f32 }

@group(0) @binding(8) var<uniform> sweep: Sweep;
@group(0) @binding(9) var<storage> list: array<i32>;

// A drag above this share of a link's weight spoils the distribution.
const SLIGHT_DRAG = 0.05;

// Boxes share faces, so those that an odd periodic axis puts beside their own colour have two more colours, 2 and 3.
fn boxSite(index: i32) -> Site {
  let site = colouredSite(index);
  let seam = vec3i(atOddSeam(site) & (level.cells > vec3i(1)));
  return siteAt(select(level.cells, site.at, (seam.x ^ seam.y ^ seam.z) == (sweep.colour >> 1)));
}

// A periodic axis of one cell has one face, which the box takes as its lower one.
fn hasOneFace(axis: i32) -> bool {
  return holds(periodic() & (level.cells == vec3i(1)), axis);
}

// It is no cell if the index has none.
fn colouredSite(index: i32) -> Site {
  let pair = coordinatesIn(index, vec3i((level.cells.x + 1) / 2, level.cells.yz));
  var at = vec3i(2 * pair.x + ((pair.y + pair.z + sweep.colour) & 1), pair.yz);
  if sweep.listed == 1 { at = coordinatesIn(list[min(index, sweep.count - 1)], level.sites); }
  return siteAt(select(level.cells, at, index < sweep.count));
}

fn nearSolid(site: Site) -> bool {
  if !SOLIDS { return false; }
  let slight = SLIGHT_DRAG * dot(level.inverse, level.inverse) / f32(dimension());
  var near = false;
  for (var axis = 0; axis < dimension(); axis++) {
    let faces = vec2f(dragOn(site, axis), dragOn(above(site, axis), axis));
    near |= any((faces < vec2f(0)) | (faces > vec2f(slight)));
  }
  return near;
}

// Distributive relaxation leaves these cells to the boxes.
fn atOpenSideOrSeam(site: Site) -> bool {
  let open = (!hasBelow(site) & (level.openMin > vec3f(0))) | (!hasAbove(site) & (level.openMax > vec3f(0)));
  return any(open | (atOddSeam(site) & (level.inverse > vec3f(0))));
}
