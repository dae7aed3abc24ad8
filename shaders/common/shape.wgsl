// The box of one level, and where its cells lie in a vector.
//
// A row along x is padded to strips of 8 cells. It stores its even cells first and then its odd ones, so a vec4 (a
// quad) holds four cells of one red-black colour. A slot is an index into the vector's floats.

override HAS_Z = true;
override PERIODIC_X = false;

struct Shape {
  cells: vec3u,
  strips: u32,
  // 1 for an axis that wraps around.
  periodic: vec3u,
  // The slots of the box. Extra unknowns follow them.
  slots: u32,
  // 1 for an axis along which the next level joins cells in pairs.
  pairing: vec3u,
  // Where the low words of a wide vector start.
  vectorLength: u32,
  // The rest is the operator for β = 1. Pairing an odd count leaves the last cell of an axis narrower than the others.
  lastWidth: vec3f,
  sigma: f32,
  conductance: vec3f,
  lowWall: vec3f,
  highWall: vec3f,
}
@group(0) @binding(10) var<uniform> shape: Shape;

fn slotIn(cells: vec3u, cell: vec3u) -> u32 {
  let quad = ((cell.z * cells.y + cell.y) * 2 + (cell.x & 1)) * ((cells.x + 7) >> 3) + (cell.x >> 3);
  return 4 * quad + ((cell.x >> 1) & 3);
}

fn slotOf(cell: vec3u) -> u32 {
  return slotIn(shape.cells, cell);
}

// The inverse of x + counts.x·(y + counts.y·z).
fn unflatten(index: u32, counts: vec3u) -> vec3u {
  let row = index / counts.x;
  let z = row / counts.y;
  return vec3u(index - row * counts.x, row - z * counts.y, z);
}

// The place of a quad: its cells are x = 8·strip + parity + (0, 2, 4, 6) in row j of plane k.
struct Site { strip: u32, parity: u32, j: u32, k: u32 }

fn quadOf(site: Site) -> u32 {
  return ((site.k * shape.cells.y + site.j) * 2 + site.parity) * shape.strips + site.strip;
}

fn siteOf(quad: u32) -> Site {
  let place = unflatten(quad, vec3u(shape.strips, 2 * shape.cells.y, 0));
  return Site(place.x, place.y & 1, place.y >> 1, place.z);
}

fn columnsOf(site: Site) -> vec4u {
  return 8 * site.strip + site.parity + vec4u(0, 2, 4, 6);
}

fn cellOf(slot: u32) -> vec3u {
  let site = siteOf(slot >> 2);
  return vec3u(columnsOf(site).x + 2 * (slot & 3), site.j, site.k);
}

// Directions are 2·axis for the low side and 2·axis + 1 for the high side.
const SAME_CELL = 6u;

fn alongAxis(direction: u32) -> vec3<bool> {
  return vec3u(direction >> 1) == vec3u(0, 1, 2);
}

fn component(values: vec3f, direction: u32) -> f32 {
  return dot(values, vec3f(alongAxis(direction)));
}

fn neighbourIn(cells: vec3u, cell: vec3u, direction: u32) -> vec3u {
  let lower = select(cell, cells, cell == vec3u(0)) - 1;
  let upper = select(cell + 1, vec3u(0), cell + 1 == cells);
  return select(cell, select(lower, upper, (direction & 1) == 1), alongAxis(direction));
}

// Where a marching quad and its neighbours lie; see common/march.
struct Place {
  odd: bool,
  j: u32,
  // Whether the row is the first or the last of its plane.
  atLow: bool,
  atHigh: bool,
  // Quads. `across` is the other one of the strip.
  quad: u32,
  across: u32,
  south: u32,
  north: u32,
  below: u32,
  above: u32,
  // Slots: the neighbour along x that lies in another strip, and the one after the last column, if that is here.
  beside: u32,
  first: u32,
  inLastColumn: vec4<bool>,
}

// One value for each of a quad's six neighbours.
struct Around { west: vec4f, east: vec4f, south: vec4f, north: vec4f, below: vec4f, above: vec4f }

fn sumOver(values: Around) -> vec4f {
  var sum = (values.west + values.east) + (values.south + values.north);
  if HAS_Z { sum += values.below + values.above; }
  return sum;
}

// A row of the matrix: (A x)ᵢ = rowSum·xᵢ + Σ conductance·(xᵢ − xⱼ). `inflow` is the flow's part of those weights.
struct Stencil { conductance: Around, rowSum: vec4f, inflow: vec4f }
