// Applies a level's matrix to the vector x along a march, on any medium.
// #use medium
// #use common/vector(x)
// #use common/window(x)
// #use common/window(beta)

struct March { x: Window, beta: Window }

fn beginMarch(south: u32, centre: u32) -> March {
  return March(x_open(south, centre), beta_open(south, centre));
}

fn slide(march: March, place: Place) -> March {
  return March(x_slide(march.x, place), beta_slide(march.beta, place));
}

fn diagonalOf(stencil: Stencil) -> vec4f {
  let c = stencil.conductance;
  var sum = stencil.rowSum + (c.west + c.east) + (c.south + c.north);
  if HAS_Z { sum += c.below + c.above; }
  return sum;
}

// The medium's row with its flow.
fn rowAt(place: Place, plane: PlaneWeights, lanes: LaneWeights, beta: vec4f, around: Around) -> Stencil {
  let diffusion = stencilAt(place, plane, lanes, beta, around);
  if !HAS_FLOW { return diffusion; }
  let c = diffusion.conductance;
  let f = outflowsAt(place, plane, lanes);
  let weights = Around(
    weightsOf(c.west, f.west), weightsOf(c.east, f.east),
    weightsOf(c.south, f.south), weightsOf(c.north, f.north),
    weightsOf(c.below, f.below), weightsOf(c.above, f.above),
  );
  let inflows = Around(
    inflowsOf(c.west, f.west), inflowsOf(c.east, f.east),
    inflowsOf(c.south, f.south), inflowsOf(c.north, f.north),
    inflowsOf(c.below, f.below), inflowsOf(c.above, f.above),
  );
  // Stored faces have the divergence in their row sums already, and operator/apply adds a more exact one.
  let divergence = select(vec4f(0), sumOver(f), vec4(!HAS_BAND && !FITS_EXACTLY) & (beta > vec4f(0)));
  return Stencil(weights, withDivergence(diffusion.rowSum, divergence), sumOver(inflows));
}

// The difference form is exact on constants. A rounded diagonal would act as a false σ.
fn product(stencil: Stencil, own: vec4f, around: Around) -> vec4f {
  let c = stencil.conductance;
  var sum = (c.west * (own - around.west) + c.east * (own - around.east))
    + (c.south * (own - around.south) + c.north * (own - around.north));
  if HAS_Z {
    sum += c.below * (own - around.below) + c.above * (own - around.above);
  }
  return sum + stencil.rowSum * own;
}

// A march through all the cells of a strip, as a column of even quads beside a column of odd ones.
struct Column { weights: LaneWeights, march: March }
struct Sweep { track: Track, weights: PlaneWeights, even: Column, odd: Column }

fn beginColumn(track: Track, site: Site) -> Column {
  let place = placeAt(track, site.j, site.parity == 1);
  return Column(laneWeights(site), beginMarch(place.south, place.quad));
}

fn beginSweep(path: Path, k: u32) -> Sweep {
  let track = trackOf(path.strip, k);
  let even = beginColumn(track, Site(path.strip, 0, path.firstRow, k));
  return Sweep(track, planeWeights(k), even, beginColumn(track, Site(path.strip, 1, path.firstRow, k)));
}

// A quad of x, and of A x.
struct Applied { quad: u32, x: vec4f, product: vec4f }

fn applyAt(place: Place, weights: PlaneWeights, own: Column, other: March) -> Applied {
  let march = own.march;
  let around = beta_around(march.beta, other.beta.centre, place);
  let stencil = rowAt(place, weights, own.weights, march.beta.centre, around);
  return Applied(place.quad, march.x.centre, product(stencil, march.x.centre, x_around(march.x, other.x.centre, place)));
}

struct AppliedRow { even: Applied, odd: Applied }

fn sweepRow(sweep: ptr<function, Sweep>, j: u32) -> AppliedRow {
  let even = placeAt((*sweep).track, j, false);
  let odd = placeAt((*sweep).track, j, true);
  (*sweep).even.march = slide((*sweep).even.march, even);
  (*sweep).odd.march = slide((*sweep).odd.march, odd);
  let now = *sweep;
  return AppliedRow(applyAt(even, now.weights, now.even, now.odd.march), applyAt(odd, now.weights, now.odd, now.even.march));
}
