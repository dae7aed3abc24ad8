// The rows of both systems, in difference form, in the arithmetic that the caller chooses:
//
//   momentum   −Δu + ∇P
//   volume     ∇·u + (P − p)·compliance              Stokes flow has no second term, and no third row
//   fluid      (∇·u + p − P)·capacity − Δp·conduction
//
// The staggered grid is that of Harlow and Welch (1965). A face on an open side balances half a cell.
// #use saddle/level
// #use medium

// Whether a side takes a traction.
override LOADED = false;

// The weights of a site's links to its neighbours, with those given for links to the sides.
struct Links { down: vec3f, up: vec3f }

fn linksOf(site: Site, toMin: vec3f, toMax: vec3f) -> Links {
  let square = level.inverse * level.inverse;
  return Links(square * select(toMin, vec3f(1), hasBelow(site)), square * select(toMax, vec3f(1), hasAbove(site)));
}

fn total(links: Links) -> f32 { return dot(links.down + links.up, vec3f(1)); }

// 1 for each of the face's two cells that is in the box: the one below, and the site's own.
fn cellsBeside(site: Site, axis: i32) -> vec2f {
  return vec2f(f32(holds(hasBelow(site), axis)), f32(holds(site.at < level.cells, axis)));
}

fn momentumLinks(site: Site, axis: i32) -> Links {
  let own = unit(axis) == vec3i(1);
  if COLLOCATED { return linksOf(site, select(level.gripMin, vec3f(2), own), select(level.gripMax, vec3f(2), own)); }
  let across = linksOf(site, level.gripMin, level.gripMax);
  let beside = cellsBeside(site, axis);
  // On a loaded side the shear stress is given.
  let share = select((beside.x + beside.y) / 2, beside.x * beside.y, LOADED);
  let square = level.inverse * level.inverse;
  return Links(select(share * across.down, beside.x * square, own), select(share * across.up, beside.y * square, own));
}

fn fluidLinks(site: Site) -> Links { return linksOf(site, level.drainMin, level.drainMax); }

fn linked(centre: Number, slot: i32, site: Site, links: Links, axis: i32) -> Number {
  let down = product(links.down[axis], difference(centre, load(slot + site.down[axis])));
  return sum(down, product(links.up[axis], difference(centre, load(slot + site.up[axis]))));
}

fn minusLaplacian(centre: Number, slot: i32, site: Site, links: Links) -> Number {
  let plane = sum(linked(centre, slot, site, links, 0), linked(centre, slot, site, links, 1));
  if THREE { return sum(plane, linked(centre, slot, site, links, 2)); }
  return plane;
}

// What the stress ∇u + ∇uᵀ − ∇·u adds to −Δu from the component `other`. It cancels, except beside a loaded side.
fn crossStress(site: Site, axis: i32, other: i32) -> Number {
  let beside = cellsBeside(site, axis);
  let edges = beside.x * beside.y * vec2f(f32(holds(hasBelow(site) | (level.openMin == vec3f(0)), other)),
    f32(holds(hasAbove(site) | (level.openMax == vec3f(0)), other)));
  let own = other * level.stride + site.slot;
  let below = own + site.down[axis];
  let up = site.up[other];
  let lower = sum(product(beside.x - edges.x, load(below)), product(edges.x - beside.y, load(own)));
  let upper = sum(product(edges.y - beside.x, load(below + up)), product(beside.y - edges.y, load(own + up)));
  return product(along(level.inverse, axis) * along(level.inverse, other), sum(lower, upper));
}

fn gradient(site: Site, axis: i32) -> Number {
  let slot = totalPressure() + site.slot;
  let inverse = along(level.inverse, axis);
  if !COLLOCATED { return product(inverse, difference(load(slot), load(slot + site.down[axis]))); }
  let up = select(vec3i(0), site.up, hasAbove(site));
  let down = select(vec3i(0), site.down, hasBelow(site));
  return product(inverse / 2, difference(load(slot + up[axis]), load(slot + down[axis])));
}

fn momentumDiagonal(site: Site, axis: i32) -> f32 { return total(momentumLinks(site, axis)) + dragOn(site, axis); }

// The whole row, for a face that is not beside a loaded side. It reads no other component.
fn innerMomentumRow(site: Site, axis: i32) -> Number {
  let slot = axis * level.stride + site.slot;
  let centre = load(slot);
  var row = sum(minusLaplacian(centre, slot, site, momentumLinks(site, axis)), gradient(site, axis));
  if SOLIDS { row = sum(row, product(dragOn(site, axis), centre)); }
  return row;
}

fn momentumRow(site: Site, axis: i32) -> Number {
  var row = innerMomentumRow(site, axis);
  if LOADED { row = sum(row, crossStress(site, axis, (axis + 1) % dimension())); }
  if LOADED && THREE { row = sum(row, crossStress(site, axis, (axis + 2) % 3)); }
  return row;
}

fn stretch(site: Site, axis: i32) -> Number {
  let slot = axis * level.stride + site.slot;
  let inverse = along(level.inverse, axis);
  let rise = difference(load(slot + site.up[axis]), load(slot + select(0, site.down[axis], COLLOCATED)));
  if !COLLOCATED { return product(inverse, rise); }
  // A face has the mean of its two cells, and a wall has 0.
  let walls = f32(holds(hasAbove(site), axis)) - f32(holds(hasBelow(site), axis));
  return product(inverse / 2, sum(rise, product(walls, load(slot))));
}

// On a collocated grid, with the artificial pressure term −ε h² ΔP.
fn divergence(site: Site) -> Number {
  var row = sum(stretch(site, 0), stretch(site, 1));
  if THREE { row = sum(row, stretch(site, 2)); }
  if !COLLOCATED { return row; }
  let slot = totalPressure() + site.slot;
  let links = Links(level.stabilisation * vec3f(hasBelow(site)), level.stabilisation * vec3f(hasAbove(site)));
  return sum(row, minusLaplacian(load(slot), slot, site, links));
}

// p − P, which is (λ + μ) ∇·u.
fn pressureGap(site: Site) -> Number {
  return difference(load(porePressure() + site.slot), load(totalPressure() + site.slot));
}

fn volumeRow(site: Site) -> Number {
  if !PORO { return divergence(site); }
  return difference(divergence(site), product(level.compliance, pressureGap(site)));
}

fn fluidDiagonal(site: Site) -> f32 { return level.capacity + level.conduction * total(fluidLinks(site)); }

fn fluidRow(site: Site) -> Number {
  let slot = porePressure() + site.slot;
  let flow = product(level.conduction, minusLaplacian(load(slot), slot, site, fluidLinks(site)));
  return sum(product(level.capacity, sum(divergence(site), pressureGap(site))), flow);
}

fn rowOf(site: Site, field: i32) -> Number {
  if !isUnknown(site, field) { return load(field * level.stride + site.slot); }
  if field < dimension() { return momentumRow(site, field); }
  if PORO && field > dimension() { return fluidRow(site); }
  return volumeRow(site);
}

fn rowAt(slot: i32) -> Number {
  let field = slot / level.stride;
  return rowOf(siteOf(slot - field * level.stride), field);
}
