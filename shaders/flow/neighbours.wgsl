// What lies on either side of a face. An axis is given as its unit vector.
// #use flow/box

@group(0) @binding(11) var<storage> marks: array<f32>;

// Beyond a side that is not periodic, `cell` is the last one inside and `kind` is the side's.
struct Site { cell: vec3u, kind: u32 }

fn siteAt(cell: vec3u) -> Site {
  let marked = u32(marks[denseIndex(cell)]);
  return Site(cell, select(select(AIR, FLUID, marked == 0), SOLID, (marked & MARKED_SOLID) != 0));
}

fn isLast(cell: vec3u, axis: vec3u) -> bool {
  return dot(cell, axis) + 1 == dot(box.cells, axis);
}

fn across(inner: vec3u, wrapped: vec3u, own: vec3u, atSide: bool, side: u32) -> Site {
  let site = siteAt(select(inner, select(own, wrapped, side == PERIODIC), atSide));
  return Site(site.cell, select(site.kind, side, atSide & (side != PERIODIC)));
}

fn before(cell: vec3u, axis: vec3u) -> Site {
  return across(cell - axis, cell + axis * (box.cells - 1), cell, dot(cell, axis) == 0, dot(box.lowSides, axis));
}

fn after(cell: vec3u, axis: vec3u) -> Site {
  return across(cell + axis, cell - axis * cell, cell, isLast(cell, axis), dot(box.highSides, axis));
}
