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
  if path.layer >= shape.cells.z { return; }
  var site = firstSite(path, path.layer, params.colour);
  var march = beginMarch(site);
  for (; site.j < path.endRow; site = nextSite(site)) {
    march = slide(march, site);
    let quad = quadOf(site);
    let stencil = stencilAt(site, beta_quad(quad), beta_around(march.beta, site));
    var own = vec4f(0);
    var residual = b[quad];
    if FROM_ZERO {
      x[quadOf(across(site))] = vec4f(0);
    } else {
      own = x[quad];
      residual -= product(stencil, own, x_around(march.x, site));
    }
    // Solids, padding and sealed single cells have no equation, and hold 0.
    let diagonal = diagonalOf(stencil);
    var relaxed = select(vec4f(0), own + params.omega * residual / max(diagonal, vec4f(1e-36)), diagonal > vec4f(0));
    if HAS_BAND { relaxed = select(relaxed, own, stencil.sink < vec4f(0)); }
    if HAS_SEAM { relaxed = select(own, relaxed, hasColour(site)); }
    x[quad] = relaxed;
  }
}
