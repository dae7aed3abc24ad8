// The neighbours of a marching quad in one field, which FIELD_quad and FIELD_slot read.
// #use common/march

fn FIELD_open(site: Site) -> Window {
  let south = Site(site.strip, site.parity, before(site.j, shape.cells.y), site.k);
  return Window(vec4f(0), FIELD_quad(quadOf(south)), FIELD_quad(quadOf(across(site))));
}

fn FIELD_slide(window: Window, site: Site) -> Window {
  let north = Site(site.strip, site.parity, after(site.j, shape.cells.y), site.k);
  return Window(window.across, window.north, FIELD_quad(quadOf(north)));
}

fn FIELD_around(window: Window, site: Site) -> Around {
  let odd = site.parity == 1;
  let column = select(before(8 * site.strip, shape.cells.x), after(8 * site.strip + 7, shape.cells.x), odd);
  let beside = FIELD_slot(slotOf(vec3u(column, site.j, site.k)));
  var around: Around;
  around.west = select(vec4f(beside, window.across.xyz), window.across, odd);
  around.east = select(window.across, vec4f(window.across.yzw, beside), odd);
  if PERIODIC_X {
    let first = FIELD_slot(slotOf(vec3u(0, site.j, site.k)));
    around.east = select(around.east, vec4f(first), columnsOf(site) + 1 == vec4u(shape.cells.x));
  }
  around.south = window.south;
  around.north = window.north;
  if HAS_Z {
    around.below = FIELD_quad(quadOf(Site(site.strip, site.parity, site.j, before(site.k, shape.cells.z))));
    around.above = FIELD_quad(quadOf(Site(site.strip, site.parity, site.j, after(site.k, shape.cells.z))));
  }
  return around;
}
