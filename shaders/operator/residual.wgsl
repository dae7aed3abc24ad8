// r = f − A x from the wide solution and source, rounded only at the end, and r·r.
// #use operator/wide-operator
// #use common/partial-sums
// #use common/vector(x)
// #use common/window(x)
// #use common/window(xLow)
// #use common/window(beta)
// #use common/window(betaLow)

@group(0) @binding(0) var<storage> x: array<vec4f>;
@group(0) @binding(1) var<storage> f: array<vec4f>;
@group(0) @binding(2) var<storage, read_write> r: array<vec4f>;
// The medium's row sum, with its low words.
@group(0) @binding(3) var<storage> wideRowSum: array<vec4f>;
override STORED_ROW_SUM = false;

fn xLow_quad(quad: u32) -> vec4f { return x_lowQuad(quad); }
fn xLow_slot(slot: u32) -> f32 { return x_lowSlot(slot); }

struct Cell { x: Wide, beta: Wide }

// Which faces of an axis conduct, as 1 or 0, and the conductance of its walls for β = 1.
struct Ends { low: vec4f, high: vec4f, walls: Wide }

fn wallsAt(axis: u32, atLow: vec4<bool>, atHigh: vec4<bool>) -> Wide {
  return loosePlus(
    onlyWhere(atLow, splat(constants.lowWall[axis], constants.lowWallLow[axis])),
    onlyWhere(atHigh, splat(constants.highWall[axis], constants.highWallLow[axis])),
  );
}

fn endsOf(axis: u32, index: vec4u) -> Ends {
  let periodic = vec4(shape.periodic[axis] == 1);
  let atLow = index == vec4u(0);
  let atHigh = index + 1 == vec4u(shape.cells[axis]);
  return Ends(vec4f(periodic | !atLow), vec4f(periodic | !atHigh), wallsAt(axis, atLow, atHigh));
}

// The flux out through both faces of an axis, over the cell's β.
fn outflow(weight: Wide, ends: Ends, own: Cell, low: Cell, high: Cell) -> Wide {
  let lowDrop = scaled(drop(own.x, low.x, own.beta, low.beta), ends.low);
  return looseTimes(loosePlus(lowDrop, scaled(drop(own.x, high.x, own.beta, high.beta), ends.high)), weight);
}

// One face of a row that has a flow. `open` is 0 at a wall.
fn withFlowingFace(balance: Balance, weight: Wide, open: vec4f, own: Cell, other: Cell, outflow: Wide, high: bool) -> Balance {
  var conductance: Wide;
  if high {
    conductance = fittedFace(weight, own.beta, other.beta, outflow);
  } else {
    conductance = fittedFace(weight, other.beta, own.beta, outflow);
  }
  let beyond = Wide(select(own.x.hi, other.x.hi, open > vec4f(0)), select(own.x.lo, other.x.lo, open > vec4f(0)));
  return withFace(balance, times(conductance, minus(own.x, beyond)), outflow, own.x, beyond, constants.conserves == 1);
}

// What the cells exchange, and what the flow carries through the walls.
fn exchangeWithFlow(site: Site, j: u32, ends: array<Ends, 3>, own: Cell, next: Neighbours) -> Wide {
  let hi = outflowWords(site, j, false);
  let lo = outflowWords(site, j, true);
  var sum = withFlowingFace(Balance(), faceWeight(0), ends[0].low, own, next.west, Wide(hi.west, lo.west), false);
  sum = withFlowingFace(sum, faceWeight(0), ends[0].high, own, next.east, Wide(hi.east, lo.east), true);
  sum = withFlowingFace(sum, faceWeight(1), ends[1].low, own, next.south, Wide(hi.south, lo.south), false);
  sum = withFlowingFace(sum, faceWeight(1), ends[1].high, own, next.north, Wide(hi.north, lo.north), true);
  if HAS_Z {
    sum = withFlowingFace(sum, faceWeight(2), ends[2].low, own, next.below, Wide(hi.below, lo.below), false);
    sum = withFlowingFace(sum, faceWeight(2), ends[2].high, own, next.above, Wide(hi.above, lo.above), true);
  }
  return plus(sum.fluxes, times(divergenceOf(sum), own.x));
}

struct Windows { x: Window, xLow: Window, beta: Window, betaLow: Window }
struct Neighbours { west: Cell, east: Cell, south: Cell, north: Cell, below: Cell, above: Cell }

fn openWindows(place: Place) -> Windows {
  let south = place.south;
  let quad = place.quad;
  return Windows(x_open(south, quad), xLow_open(south, quad), beta_open(south, quad), betaLow_open(south, quad));
}

fn slideWindows(old: Windows, at: Place) -> Windows {
  return Windows(x_slide(old.x, at), xLow_slide(old.xLow, at), beta_slide(old.beta, at), betaLow_slide(old.betaLow, at));
}

fn neighboursOf(windows: Windows, place: Place) -> Neighbours {
  let u = x_around(windows.x, x_quad(place.across), place);
  let uLow = xLow_around(windows.xLow, xLow_quad(place.across), place);
  let c = beta_around(windows.beta, beta_quad(place.across), place);
  let cLow = betaLow_around(windows.betaLow, betaLow_quad(place.across), place);
  return Neighbours(
    Cell(Wide(u.west, uLow.west), Wide(c.west, cLow.west)),
    Cell(Wide(u.east, uLow.east), Wide(c.east, cLow.east)),
    Cell(Wide(u.south, uLow.south), Wide(c.south, cLow.south)),
    Cell(Wide(u.north, uLow.north), Wide(c.north, cLow.north)),
    Cell(Wide(u.below, uLow.below), Wide(c.below, cLow.below)),
    Cell(Wide(u.above, uLow.above), Wide(c.above, cLow.above)),
  );
}

// The rows from the site's up to `endRow` have the same ends along y.
fn residualOfRows(site: Site, endRow: u32) -> vec4f {
  let track = trackOf(site.strip, site.k);
  let alongX = endsOf(0, columnsOf(site));
  let alongY = endsOf(1, vec4u(site.j));
  let alongZ = endsOf(2, vec4u(site.k));
  let weights = array(faceWeight(0), faceWeight(1), faceWeight(2));
  let sigma = splat(constants.sigma, constants.sigmaLow);
  var walls = loosePlus(loosePlus(alongX.walls, alongY.walls), alongZ.walls);
  if !HAS_BETA { walls = loosePlus(walls, sigma); }
  let inside = columnsOf(site) < vec4u(shape.cells.x);
  let lowWords = shape.vectorLength >> 2;

  var windows = openWindows(placeAt(track, site.j, site.parity == 1));
  var sum = vec4f(0);
  for (var j = site.j; j < endRow; j++) {
    let place = placeAt(track, j, site.parity == 1);
    windows = slideWindows(windows, place);
    let own = Cell(Wide(windows.x.centre, windows.xLow.centre), Wide(windows.beta.centre, windows.betaLow.centre));
    let next = neighboursOf(windows, place);
    var product = loosePlus(
      outflow(weights[0], alongX, own, next.west, next.east),
      outflow(weights[1], alongY, own, next.south, next.north),
    );
    if HAS_Z { product = loosePlus(product, outflow(weights[2], alongZ, own, next.below, next.above)); }
    if HAS_FLOW { product = Wide(); }
    if !STORED_ROW_SUM { product = loosePlus(product, looseTimes(walls, own.x)); }
    if HAS_BETA && !BINARY_BETA { product = looseTimes(product, own.beta); }
    if STORED_ROW_SUM {
      product = loosePlus(product, looseTimes(Wide(wideRowSum[place.quad], wideRowSum[lowWords + place.quad]), own.x));
    } else if HAS_BETA {
      product = loosePlus(product, looseTimes(sigma, own.x));
    }
    if HAS_FLOW { product = loosePlus(product, exchangeWithFlow(site, j, array(alongX, alongY, alongZ), own, next)); }

    let difference = loosePlus(Wide(f[place.quad], f[lowWords + place.quad]), negated(product));
    let residual = select(vec4f(0), difference.hi + pin(difference.lo), inside & (own.beta.hi > vec4f(0)));
    r[place.quad] = residual;
    sum += residual * residual;
  }
  return sum;
}

// Where the rows end that are like row j. A short march is not worth cutting up.
fn endOfLikeRows(path: Path, j: u32) -> u32 {
  return select(min(path.endRow, shape.cells.y - 1), j + 1, marches.rows <= 2 || j == 0 || j + 1 == shape.cells.y);
}

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  // The even and the odd quads take alternate layers of the dispatch.
  let path = pathOf(indexOf(invocation));
  var sum = vec4f(0);
  if path.layer < 2 * shape.cells.z {
    for (var j = path.firstRow; j < path.endRow; j = endOfLikeRows(path, j)) {
      sum += residualOfRows(Site(path.strip, path.layer & 1, j, path.layer >> 1), endOfLikeRows(path, j));
    }
  }
  leaveSums(invocation, sum, vec4f(0));
}
