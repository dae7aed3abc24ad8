// A medium with constant coefficients: it reads no arrays.
//
// Every medium offers the same functions: β by quad and slot; for marching kernels `stencilAt`, and the weights that
// it needs for a plane and for a column of quads; and for the others the conductances, row sum and rows of one cell.
// #use common/geometry
// #use common/flow
// #use media/no-band

const HAS_BETA = false;

fn beta_quad(quad: u32) -> vec4f { return vec4f(1); }
fn beta_slot(slot: u32) -> f32 { return 1; }
fn betaLow_quad(quad: u32) -> vec4f { return vec4f(0); }
fn betaLow_slot(slot: u32) -> f32 { return 0; }

// Along y, for a face of unit length along x: between full cells, before the last cell, and across a periodic seam.
struct PlaneWeights {
  inner: f32,
  lastFace: f32,
  seam: f32,
  lowWall: f32,
  highWall: f32,
  lastWidth: f32,
  lastRow: u32,
  below: f32,
  above: f32,
}

fn planeWeights(k: u32) -> PlaneWeights {
  let cell = vec3u(0, 0, k);
  let depth = widthsOf(cell).z;
  let inner = shape.conductance.y * depth;
  let lastFace = inner / (0.5 + 0.5 * shape.lastWidth.y);
  return PlaneWeights(
    inner,
    lastFace,
    lastFace * f32(shape.periodic.y),
    shape.lowWall.y * depth,
    shape.highWall.y * depth,
    shape.lastWidth.y,
    shape.cells.y - 1,
    conductanceBelow(cell).z,
    conductanceAbove(cell).z,
  );
}

// For a row of full width along y. The row sum leaves out the walls along y.
struct LaneWeights { width: vec4f, west: vec4f, east: vec4f, rowSum: vec4f }

fn laneWeights(site: Site) -> LaneWeights {
  let columns = columnsOf(site);
  let count = vec4u(shape.cells.x);
  let inside = columns < count;
  let width = select(select(vec4f(0), vec4f(shape.lastWidth.x), inside), vec4f(1), columns + 1 < count);
  let lastFace = shape.conductance.x / (0.5 + 0.5 * shape.lastWidth.x);
  let seam = vec4f(lastFace * f32(shape.periodic.x));
  let east = select(select(seam, vec4f(lastFace), columns + 1 < count), vec4f(shape.conductance.x), columns + 2 < count);
  let west = select(select(vec4f(lastFace), vec4f(shape.conductance.x), columns + 1 < count), seam, columns == vec4u(0));

  let cell = vec3u(0, 0, site.k);
  let depth = widthsOf(cell).z;
  let area = select(vec4f(0), vec4f(depth), inside);
  let rowSum = area * wallsAlongX(columns) + width * (wallsOf(cell).z + shape.sigma * depth);
  return LaneWeights(width, area * west, area * east, rowSum);
}

fn stencilAt(place: Place, plane: PlaneWeights, lanes: LaneWeights, beta: vec4f, betaAround: Around) -> Stencil {
  let height = select(1, plane.lastWidth, place.atHigh);
  let south = select(select(plane.inner, plane.lastFace, place.atHigh), plane.seam, place.atLow);
  let north = select(select(plane.inner, plane.lastFace, place.j + 1 == plane.lastRow), plane.seam, place.atHigh);
  let walls = select(0, plane.lowWall, place.atLow) + select(0, plane.highWall, place.atHigh);
  let width = lanes.width;
  let below = width * (height * plane.below);
  let above = width * (height * plane.above);
  let conductance = Around(height * lanes.west, height * lanes.east, width * south, width * north, below, above);
  return Stencil(conductance, height * lanes.rowSum + width * walls, vec4f(0));
}

// A flow takes media/cells.
fn outflowsAt(place: Place, plane: PlaneWeights, lanes: LaneWeights) -> Around { return Around(); }
fn outflowWords(site: Site, j: u32, low: bool) -> Around { return Around(); }
fn outflowAt(cell: vec3u, direction: u32) -> f32 { return 0; }
fn flowAt(face: vec3u, axis: u32, low: bool) -> f32 { return 0; }
fn withDivergence(sum: vec4f, divergence: vec4f) -> vec4f { return sum; }

fn isOpen(cell: vec3u) -> bool {
  return true;
}

fn conductanceAt(cell: vec3u, direction: u32) -> f32 {
  return unitConductance(cell, direction) * component(areasOf(cell), direction);
}

fn wallSumAt(cell: vec3u) -> f32 {
  return dot(wallsOf(cell), areasOf(cell));
}

fn rowSumAt(cell: vec3u) -> f32 {
  return wallSumAt(cell) + shape.sigma * areasOf(cell).x * widthsOf(cell).x;
}
