// The neighbours of a marching quad in one field, which FIELD_quad and FIELD_slot read.
// #use common/march

// The first slide moves these two quads to the south and the centre.
fn FIELD_open(south: u32, centre: u32) -> Window {
  return Window(vec4f(0), FIELD_quad(south), FIELD_quad(centre));
}

fn FIELD_slide(window: Window, place: Place) -> Window {
  return Window(window.centre, window.north, FIELD_quad(place.north));
}

fn FIELD_around(window: Window, across: vec4f, place: Place) -> Around {
  let beside = FIELD_slot(place.beside);
  var around: Around;
  around.west = select(vec4f(beside, across.xyz), across, place.odd);
  around.east = select(across, vec4f(across.yzw, beside), place.odd);
  if PERIODIC_X { around.east = select(around.east, vec4f(FIELD_slot(place.first)), place.inLastColumn); }
  around.south = window.south;
  around.north = window.north;
  if HAS_Z {
    around.below = FIELD_quad(place.below);
    around.above = FIELD_quad(place.above);
  }
  return around;
}
