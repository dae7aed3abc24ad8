// One colour of a Gauss–Seidel sweep: xᵢ += ω (b − A x)ᵢ / Aᵢᵢ.
// #use common/invocation
// #use common/stencil
// #use cycle/colour

// x is taken to be 0, whatever it holds, and is set for all colours.
override FROM_ZERO = false;
override HAS_SEAM = false;

struct Params { colour: u32, omega: f32 }

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage, read_write> x: array<vec4f>;
@group(0) @binding(2) var<storage> b: array<vec4f>;

// An odd periodic axis puts cells of one red-black colour side by side, so those at its end wait for a later dispatch:
// bit 1 of the colour is for the last row or plane, and bit 2 for the last strip, or the last cell of an only strip.
fn hasColour(site: Site) -> vec4<bool> {
  let atEnd = select(vec4u(u32(site.strip + 1 == shape.strips)), vec4u(columnsOf(site) + 1 == vec4u(shape.cells.x)), shape.strips == 1);
  return (atEnd & vec4u(shape.periodic.x & shape.cells.x)) == vec4u(params.colour >> 2);
}

// The rows of the box that wait for this dispatch.
fn rowsWithColour(path: Path) -> Run {
  let seam = onSeam(shape.cells, shape.periodic, vec3u(0, shape.cells.y - 1, path.layer));
  let border = shape.cells.y - seam.y;
  let beyond = ((params.colour >> 1) & 1) != seam.z;
  return Run(select(0, border, beyond), select(0, select(border, shape.cells.y, beyond), any(hasColour(Site(path.strip, 0, 0, 0)))));
}

// What is the same in all the rows whose quads are even, or in all those whose quads are odd. Values are read along
// `reach`, which does not wrap across a wall: another invocation may be writing the cell there.
struct Rows { track: Track, reach: Track, site: Site, plane: PlaneWeights, lanes: LaneWeights, omega: f32 }

fn relax(rows: Rows, j: u32, before: March) -> March {
  let place = placeAt(rows.reach, j, rows.site.parity == 1);
  let march = slide(before, place);
  let betaAround = beta_around(march.beta, march.beta.centre, place);
  let stencil = rowAt(placeAt(rows.track, j, place.odd), rows.plane, rows.lanes, beta_quad(place.quad), betaAround);
  var own = vec4f(0);
  var residual = b[place.quad];
  if FROM_ZERO {
    x[place.across] = vec4f(0);
  } else {
    own = x[place.quad];
    residual -= product(stencil, own, x_around(march.x, march.x.centre, place));
  }
  // Solids, padding and sealed single cells have no equation, and hold 0.
  let diagonal = diagonalOf(stencil);
  var steps = rows.omega / (diagonal + 1e-36);
  if HAS_FLOW { steps = stepsOf(rows.omega, stencil.inflow, diagonal); }
  var relaxed = select(vec4f(0), own + steps * residual, diagonal > vec4f(0));
  if HAS_BAND { relaxed = select(relaxed, own, stencil.rowSum < vec4f(0)); }
  if HAS_SEAM { relaxed = select(own, relaxed, hasColour(rows.site)); }
  x[place.quad] = relaxed;
  return march;
}

// The colour's quad is odd and even by turns, so the window holds only the other colour. A step takes one row of each,
// which gives each load a constant stride and a known parity. So in every other plane the marches start a row early.
@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let path = pathOf(indexOf(invocation));
  let k = path.layer;
  let firstEven = path.firstRow + ((k + params.colour) & 1);
  var rows = Run(max(firstEven, 1) - 1, select(firstEven + marches.rows - 1, shape.cells.y, path.endRow == shape.cells.y));
  if HAS_SEAM { rows = Run(max(rows.first, rowsWithColour(path).first), min(rows.end, rowsWithColour(path).end)); }
  if k >= shape.cells.z || rows.first >= rows.end { return; }
  let track = trackOf(path.strip, k);
  let reach = trackWrapping(path.strip, k, shape.periodic == vec3u(1));
  let plane = planeWeights(k);
  let odd = Rows(track, reach, Site(path.strip, 1, 0, k), plane, laneWeights(Site(path.strip, 1, 0, k)), params.omega);
  let even = Rows(track, reach, Site(path.strip, 0, 0, k), plane, laneWeights(Site(path.strip, 0, 0, k)), params.omega);
  let start = placeAt(reach, rows.first, ((rows.first - firstEven) & 1) == 1);
  var march = beginMarch(start.south, start.across);
  for (var j = firstEven; j <= rows.end; j += 2) {
    if j > rows.first { march = relax(odd, j - 1, march); }
    if j >= rows.first && j < rows.end { march = relax(even, j, march); }
  }
}
