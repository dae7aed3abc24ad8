// r = f − A x from the wide solution and source, rounded only at the end, and r·r.
// #use elliptic/wide-operator
// #use elliptic/open-cells
// #use common/partial-sums
// #use common/vector(x)
// #use common/window(x)
// #use common/window(xLow)
// #use common/window(beta)
// #use common/window(betaLow)

@group(0) @binding(0) var<storage> x: array<vec4f>;
@group(0) @binding(1) var<storage> f: array<vec4f>;
@group(0) @binding(2) var<storage, read_write> r: array<vec4f>;
// The medium's sink, with its low words.
@group(0) @binding(3) var<storage> wideSink: array<vec4f>;
override STORED_SINK = false;

fn xLow_quad(quad: u32) -> vec4f { return x_lowQuad(quad); }
fn xLow_slot(slot: u32) -> f32 { return x_lowSlot(slot); }

struct Cell { x: Wide, beta: Wide }

// The flux out through both faces of an axis, over the cell's β.
fn outflow(axis: u32, index: vec4u, own: Cell, low: Cell, high: Cell) -> Wide {
  let periodic = vec4(shape.periodic[axis] == 1);
  let atLow = index == vec4u(0);
  let atHigh = index + 1 == vec4u(shape.cells[axis]);
  let drops = plus(
    onlyWhere(periodic | !atLow, drop(own.x, low.x, own.beta, low.beta)),
    onlyWhere(periodic | !atHigh, drop(own.x, high.x, own.beta, high.beta)),
  );
  let inner = times(drops, splat(constants.conductance[axis], constants.conductanceLow[axis]));
  if STORED_SINK { return inner; }
  let walls = plus(
    onlyWhere(atLow, splat(constants.lowWall[axis], constants.lowWallLow[axis])),
    onlyWhere(atHigh, splat(constants.highWall[axis], constants.highWallLow[axis])),
  );
  return plus(inner, times(walls, own.x));
}

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  // The colours take alternate layers of the dispatch.
  let path = pathOf(indexOf(invocation));
  var site = firstSite(path, min(path.layer >> 1, shape.cells.z - 1), path.layer & 1);
  var xWindow = x_open(site);
  var xLowWindow = xLow_open(site);
  var betaWindow = beta_open(site);
  var betaLowWindow = betaLow_open(site);
  var sum = vec4f(0);
  for (; site.j < select(0, path.endRow, path.layer < 2 * shape.cells.z); site = nextSite(site)) {
    xWindow = x_slide(xWindow, site);
    xLowWindow = xLow_slide(xLowWindow, site);
    betaWindow = beta_slide(betaWindow, site);
    betaLowWindow = betaLow_slide(betaLowWindow, site);
    let u = x_around(xWindow, site);
    let uLow = xLow_around(xLowWindow, site);
    let c = beta_around(betaWindow, site);
    let cLow = betaLow_around(betaLowWindow, site);

    let quad = quadOf(site);
    let lowQuad = (shape.vectorLength >> 2) + quad;
    let own = Cell(Wide(x[quad], x[lowQuad]), Wide(beta_quad(quad), betaLow_quad(quad)));
    let west = Cell(Wide(u.west, uLow.west), Wide(c.west, cLow.west));
    let east = Cell(Wide(u.east, uLow.east), Wide(c.east, cLow.east));
    let south = Cell(Wide(u.south, uLow.south), Wide(c.south, cLow.south));
    let north = Cell(Wide(u.north, uLow.north), Wide(c.north, cLow.north));
    var product = plus(outflow(0, columnsOf(site), own, west, east), outflow(1, vec4u(site.j), own, south, north));
    if HAS_Z {
      let below = Cell(Wide(u.below, uLow.below), Wide(c.below, cLow.below));
      let above = Cell(Wide(u.above, uLow.above), Wide(c.above, cLow.above));
      product = plus(product, outflow(2, vec4u(site.k), own, below, above));
    }
    if HAS_BETA { product = times(product, own.beta); }

    var sinkRate = splat(constants.sigma, constants.sigmaLow);
    if STORED_SINK { sinkRate = Wide(wideSink[quad], wideSink[lowQuad]); }
    product = plus(product, times(sinkRate, own.x));

    let residual = select(vec4f(0), minus(Wide(f[quad], f[lowQuad]), product).hi, openLanes(site));
    r[quad] = residual;
    sum += residual * residual;
  }
  leaveSums(invocation, sum, vec4f(0));
}
