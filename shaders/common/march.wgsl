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
  // What to add to a quad for the one in the next plane.
  below: u32,
  above: u32,
  // What to add to the strip's first slot for the cells on either side of it, and for the first of its row.
  west: u32,
  east: u32,
  first: u32,
  // The last column of the box, counted from the strip's first.
  last: u32,
}

fn trackOf(strip: u32, k: u32) -> Track {
  let start = quadOf(Site(strip, 0, 0, k));
  return Track(
    start,
    shape.strips,
    shape.cells.y,
    quadOf(Site(strip, 0, 0, before(k, shape.cells.z))) - start,
    quadOf(Site(strip, 0, 0, after(k, shape.cells.z))) - start,
    slotOf(vec3u(before(8 * strip, shape.cells.x), 0, k)) - 4 * start,
    slotOf(vec3u(after(8 * strip + 7, shape.cells.x), 0, k)) - 4 * start,
    slotOf(vec3u(0, 0, k)) - 4 * start,
    shape.cells.x - 1 - 8 * strip,
  );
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
  place.south = place.quad - step + select(0, track.rows * step, place.atLow);
  place.north = select(even + step, track.start, place.atHigh) + half;
  place.below = place.quad + track.below;
  place.above = place.quad + track.above;
  place.beside = 4 * even + select(track.west, track.east, odd);
  place.first = 4 * even + track.first;
  place.inLastColumn = vec4u(0, 2, 4, 6) + u32(odd) == vec4u(track.last);
  return place;
}

// The last three quads that a march has read.
struct Window { south: vec4f, centre: vec4f, north: vec4f }
