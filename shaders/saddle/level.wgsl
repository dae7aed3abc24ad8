// One grid of a saddle-point system, in units where μ and the finest spacing are 1.
//
// A vector holds one field after another: the components of u, the total pressure P, and with PORO the pore pressure p.
// A site holds a cell and its lower faces. An axis with walls has one more site, for its last face; all else there is
// 0, so stepping off either end of the axis reads a 0.
// #use common/invocation

override THREE = false;
override PORO = false;
override SOLIDS = false;
override COLLOCATED = false;

struct Level {
  // No scalar follows a vec3i, here or elsewhere: wgpu has translated that wrongly for Metal.
  cells: vec3i, sites: vec3i,
  // 1/h, and the factors of the fluid's mass balance.
  inverse: vec3f, capacity: f32,
  // 1 where the normal component is an unknown on the side.
  openMin: vec3f, conduction: f32,
  openMax: vec3f, stride: i32,
  // ε of the collocated grid, along each axis; and 1/(λ + μ).
  stabilisation: vec3f, compliance: f32,
  // The weights of the links from the tangential components, and from p, to the side.
  gripMin: vec3f, gripMax: vec3f,
  drainMin: vec3f, drainMax: vec3f,
}
@group(0) @binding(10) var<uniform> level: Level;
// For each face, what the solids add to its diagonal; negative if they close it.
@group(0) @binding(11) var<storage> drag: array<f32>;

struct Site {
  slot: i32, at: vec3i,
  // To the slots of the neighbours.
  down: vec3i, up: vec3i,
}

fn dimension() -> i32 { return select(2, 3, THREE); }
fn fieldCount() -> i32 { return dimension() + select(1, 2, PORO); }
fn totalPressure() -> i32 { return dimension() * level.stride; }
fn porePressure() -> i32 { return (dimension() + 1) * level.stride; }
fn unit(axis: i32) -> vec3i { return vec3i(vec3i(0, 1, 2) == vec3i(axis)); }
fn along(values: vec3f, axis: i32) -> f32 { return values[axis]; }
fn holds(values: vec3<bool>, axis: i32) -> bool { return values[axis]; }
fn periodic() -> vec3<bool> { return level.sites == level.cells; }

fn siteAt(at: vec3i) -> Site {
  let sites = level.sites;
  let steps = vec3i(1, sites.x, sites.x * sites.y);
  let around = steps * (sites - 1);
  return Site(dot(at, steps), at, select(-steps, around, at == vec3i(0)), select(steps, -around, at == sites - 1));
}

fn coordinatesIn(index: i32, counts: vec3i) -> vec3i {
  let row = index / counts.x;
  let layer = row / counts.y;
  return vec3i(index - row * counts.x, row - layer * counts.y, layer);
}

// Past the last site, this is outside the grid along z.
fn siteOf(slot: i32) -> Site { return siteAt(coordinatesIn(slot, level.sites)); }

fn above(site: Site, axis: i32) -> Site {
  let at = site.at + unit(axis);
  return siteAt(select(at, vec3i(0), at == level.sites));
}

fn isCell(site: Site) -> bool { return all(site.at < level.cells); }
fn hasBelow(site: Site) -> vec3<bool> { return (site.at > vec3i(0)) | periodic(); }
fn hasAbove(site: Site) -> vec3<bool> { return (site.at < level.cells - 1) | periodic(); }

// An odd number of periodic cells puts two of one colour side by side.
fn atOddSeam(site: Site) -> vec3<bool> {
  return periodic() & (site.at == level.cells - 1) & ((site.at & vec3i(1)) == vec3i(0));
}

fn dragOn(site: Site, axis: i32) -> f32 {
  if !SOLIDS { return 0; }
  return drag[axis * level.stride + site.slot];
}

fn isFace(site: Site, axis: i32) -> bool { return all(site.at < min(level.cells + unit(axis), level.sites)); }

// Every other entry of a vector has the row of the identity, which is how a wall's normal velocity is set.
fn isUnknown(site: Site, field: i32) -> bool {
  if COLLOCATED || field >= dimension() { return isCell(site); }
  let first = !hasBelow(site) & (level.openMin == vec3f(0));
  let last = (site.at == level.cells) & (level.openMax == vec3f(0));
  return isFace(site, field) & !holds(first | last, field) & (dragOn(site, field) >= 0);
}
