// A stencil kernel marches along y through one strip of one plane. It works out once what does not change on the way,
// since no compiler can be relied on to, and keeps the rows that it has read in registers.
// #use common/shape

struct MarchParams { rows: u32, marchesInPlane: u32 }
@group(0) @binding(17) var<uniform> marches: MarchParams;

struct Path { strip: u32, firstRow: u32, endRow: u32, layer: u32 }

fn pathOf(index: u32) -> Path {
  let place = unflatten(index, vec3u(shape.strips, marches.marchesInPlane, 0));
  let firstRow = place.y * marches.rows;
  return Path(place.x, firstRow, min(firstRow + marches.rows, shape.cells.y), place.z);
}

struct Track {
  // The even quad of row 0.
  start: u32,
  strips: u32,
  rows: u32,
  // The quads from the row beyond the last back to the one that stands for it.
  wrap: u32,
  // What to add to a quad for the one in the next plane.
  below: u32,
  above: u32,
  // What to add to the strip's first slot for the cells on either side of it.
  west: u32,
  east: u32,
  // The last column of the box, counted from the strip's first.
  last: u32,
}

// Along an axis that does not wrap, a quad at the end stands for its own neighbour.
fn trackWrapping(strip: u32, k: u32, wraps: vec3<bool>) -> Track {
  let strips = shape.strips;
  let plane = 2 * strips * shape.cells.y;
  let depth = select(0, plane * (shape.cells.z - 1), wraps.z);
  return Track(
    k * plane + strip,
    strips,
    shape.cells.y,
    select(2 * strips, plane, wraps.y),
    select(0 - plane, depth, k == 0),
    select(plane, 0 - depth, k + 1 == shape.cells.z),
    select(4 * strips - 1, select(0, slotOf(vec3u(shape.cells.x - 1, 0, 0)), wraps.x), strip == 0),
    select(4, 0 - 4 * strip, strip + 1 == strips),
    shape.cells.x - 1 - 8 * strip,
  );
}

// Across a wall the conductance is 0, so the value found there does not count.
fn trackOf(strip: u32, k: u32) -> Track {
  return trackWrapping(strip, k, vec3(true));
}

fn placeAt(track: Track, j: u32, odd: bool) -> Place {
  let step = 2 * track.strips;
  let even = track.start + j * step;
  let half = select(0, track.strips, odd);
  var place: Place;
  place.odd = odd;
  place.j = j;
  place.atLow = j == 0;
  place.atHigh = j + 1 == track.rows;
  place.quad = even + half;
  place.across = even + track.strips - half;
  place.south = place.quad - step + select(0, track.wrap, place.atLow);
  place.north = place.quad + step - select(0, track.wrap, place.atHigh);
  place.below = place.quad + track.below;
  place.above = place.quad + track.above;
  place.beside = 4 * even + select(track.west, track.east, odd);
  place.inLastColumn = vec4u(0, 2, 4, 6) + u32(odd) == vec4u(track.last);
  place.first = 4 * even + select(4 * half, track.east, (track.last < 8) & ((track.last & 1) == u32(odd)));
  return place;
}

// The last three quads that a march has read.
struct Window { south: vec4f, centre: vec4f, north: vec4f }
