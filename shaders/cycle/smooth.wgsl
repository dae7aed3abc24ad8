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

fn hasColour(site: Site) -> vec4<bool> {
  let row = onSeam(shape.cells, shape.periodic, vec3u(0, site.j, site.k));
  let lanes = vec4u(shape.periodic.x & shape.cells.x) & vec4u(columnsOf(site) + 1 == vec4u(shape.cells.x));
  return (lanes ^ vec4u(row.y ^ row.z)) == vec4u(params.colour >> 1);
}

// What is the same in all the rows whose quads are even, or in all those whose quads are odd.
struct Rows { track: Track, site: Site, plane: PlaneWeights, lanes: LaneWeights, omega: f32 }

fn relax(rows: Rows, j: u32, before: March) -> March {
  let place = placeAt(rows.track, j, rows.site.parity == 1);
  let march = slide(before, place);
  let betaAround = beta_around(march.beta, march.beta.centre, place);
  let stencil = stencilAt(place, rows.plane, rows.lanes, beta_quad(place.quad), betaAround);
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
  var relaxed = select(vec4f(0), own + rows.omega * residual / (diagonal + 1e-36), diagonal > vec4f(0));
  if HAS_BAND { relaxed = select(relaxed, own, stencil.sink < vec4f(0)); }
  if HAS_SEAM { relaxed = select(own, relaxed, hasColour(Site(rows.site.strip, rows.site.parity, j, rows.site.k))); }
  x[place.quad] = relaxed;
  return march;
}

// The colour's quad is even and odd by turns, so the window holds only the other colour. Taking two rows in a step
// gives each load a constant stride, which a prefetcher can follow.
@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let path = pathOf(indexOf(invocation));
  let k = path.layer;
  if k >= shape.cells.z { return; }
  let track = trackOf(path.strip, k);
  let plane = planeWeights(k);
  let site = Site(path.strip, (path.firstRow + k + params.colour) & 1, 0, k);
  let nextSite = Site(path.strip, site.parity ^ 1, 0, k);
  let first = Rows(track, site, plane, laneWeights(site), params.omega);
  let second = Rows(track, nextSite, plane, laneWeights(nextSite), params.omega);
  let start = placeAt(track, path.firstRow, site.parity == 1);
  var march = beginMarch(start.south, start.across);
  for (var j = path.firstRow; j < path.endRow; j += 2) {
    march = relax(first, j, march);
    if j + 1 == path.endRow { break; }
    march = relax(second, j + 1, march);
  }
}
