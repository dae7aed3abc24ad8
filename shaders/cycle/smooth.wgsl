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

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let path = pathOf(indexOf(invocation));
  let k = path.layer;
  if k >= shape.cells.z { return; }
  let track = trackOf(path.strip, k);
  let plane = planeWeights(k);
  let omega = params.omega;
  // The colour's quad is even and odd by turns, so the window holds only the other colour.
  var parity = (path.firstRow + k + params.colour) & 1;
  var lanes = laneWeights(Site(path.strip, parity, 0, k));
  var nextLanes = laneWeights(Site(path.strip, parity ^ 1, 0, k));
  let start = placeAt(track, path.firstRow, parity == 1);
  var march = beginMarch(start.south, start.across);
  for (var j = path.firstRow; j < path.endRow; j++) {
    let place = placeAt(track, j, parity == 1);
    march = slide(march, place);
    let betaAround = beta_around(march.beta, march.beta.centre, place);
    let stencil = stencilAt(place, plane, lanes, beta_quad(place.quad), betaAround);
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
    var relaxed = select(vec4f(0), own + omega * residual / max(diagonal, vec4f(1e-36)), diagonal > vec4f(0));
    if HAS_BAND { relaxed = select(relaxed, own, stencil.sink < vec4f(0)); }
    if HAS_SEAM { relaxed = select(own, relaxed, hasColour(Site(path.strip, parity, j, k))); }
    x[place.quad] = relaxed;

    let used = lanes;
    lanes = nextLanes;
    nextLanes = used;
    parity ^= 1;
  }
}
