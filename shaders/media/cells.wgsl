// The finest level of a medium with β for each cell, 0 in solids. Harmonic means are taken on the fly: that moves a
// third of the bytes of stored faces.
// #use common/geometry
// #use common/vector(beta)
// #use common/vector(rowSum)
// #use media/cell-flows
// #use media/no-band

const HAS_BETA = true;
// β has low words.
override WIDE_BETA = false;
// `rowSum` holds σ plus the walls' share. Without it both follow from the shape.
override HAS_ROW_SUM = false;
// β is 1 or 0, and `rowSum` holds instead one word for each quad: four bits for each face and for the cells, set if open.
// Marching kernels then read that word, and no β.
override MASKED = false;

@group(0) @binding(11) var<storage> beta: array<vec4f>;
@group(0) @binding(12) var<storage> rowSum: array<vec4f>;

fn betaLow_quad(quad: u32) -> vec4f {
  if WIDE_BETA { return beta_lowQuad(quad); }
  return vec4f(0);
}

fn betaLow_slot(slot: u32) -> f32 {
  if WIDE_BETA { return beta_lowSlot(slot); }
  return 0;
}

// Half the harmonic mean, with the same bits from either side. It is 0 beside a solid.
fn inSeries(own: vec4f, other: vec4f) -> vec4f {
  return own * other / ((own + 1e-30) + other);
}

// The conductances for β = 1, doubled for `inSeries`; and the walls along y.
struct PlaneWeights { inner: f32, seam: f32, below: f32, above: f32, lowWall: f32, highWall: f32, sigma: f32 }

fn planeWeights(k: u32) -> PlaneWeights {
  let inner = select(2.0, 1.0, MASKED) * shape.conductance;
  let seam = inner * vec3f(shape.periodic);
  let below = select(inner.z, seam.z, k == 0);
  let above = select(inner.z, seam.z, k + 1 == shape.cells.z);
  return PlaneWeights(inner.y, seam.y, below, above, shape.lowWall.y, shape.highWall.y, shape.sigma);
}

// The walls are those along x and z.
struct LaneWeights { west: vec4f, east: vec4f, walls: vec4f, site: Site }

fn laneWeights(site: Site) -> LaneWeights {
  let columns = columnsOf(site);
  let inner = vec4f(select(2.0, 1.0, MASKED) * shape.conductance.x);
  let seam = inner * f32(shape.periodic.x);
  let walls = wallsAlongX(columns) + wallsOf(vec3u(0, 0, site.k)).z;
  return LaneWeights(select(inner, seam, columns == vec4u(0)), select(inner, seam, columns + 1 == vec4u(shape.cells.x)), walls, site);
}

fn whereOpen(mask: u32, field: u32, values: vec4f) -> vec4f {
  return select(vec4f(0), values, (vec4u(mask) & (vec4u(1, 2, 4, 8) << vec4u(4 * field))) != vec4u(0));
}

fn maskedStencil(place: Place, plane: PlaneWeights, lanes: LaneWeights) -> Stencil {
  let mask = bitcast<u32>(rowSum_slot(place.quad));
  let walls = select(0, plane.lowWall, place.atLow) + select(0, plane.highWall, place.atHigh);
  let conductance = Around(
    whereOpen(mask, 0, lanes.west),
    whereOpen(mask, 1, lanes.east),
    whereOpen(mask, 2, vec4f(select(plane.inner, plane.seam, place.atLow))),
    whereOpen(mask, 3, vec4f(select(plane.inner, plane.seam, place.atHigh))),
    whereOpen(mask, 4, vec4f(plane.below)),
    whereOpen(mask, 5, vec4f(plane.above)),
  );
  return Stencil(conductance, whereOpen(mask, SAME_CELL, lanes.walls + (walls + plane.sigma)), vec4f(0));
}

fn stencilAt(place: Place, plane: PlaneWeights, lanes: LaneWeights, own: vec4f, around: Around) -> Stencil {
  if MASKED { return maskedStencil(place, plane, lanes); }
  var stencil: Stencil;
  stencil.conductance.west = inSeries(own, around.west) * lanes.west;
  stencil.conductance.east = inSeries(own, around.east) * lanes.east;
  stencil.conductance.south = inSeries(own, around.south) * select(plane.inner, plane.seam, place.atLow);
  stencil.conductance.north = inSeries(own, around.north) * select(plane.inner, plane.seam, place.atHigh);
  if HAS_Z {
    stencil.conductance.below = inSeries(own, around.below) * plane.below;
    stencil.conductance.above = inSeries(own, around.above) * plane.above;
  }
  if HAS_ROW_SUM {
    stencil.rowSum = rowSum[place.quad];
  } else {
    let walls = lanes.walls + (select(0, plane.lowWall, place.atLow) + select(0, plane.highWall, place.atHigh));
    stencil.rowSum = own * walls + select(vec4f(0), vec4f(plane.sigma), own > vec4f(0));
  }
  return stencil;
}

fn outflowsAt(place: Place, plane: PlaneWeights, lanes: LaneWeights) -> Around {
  return outflowWords(lanes.site, place.j, false);
}

fn isOpen(cell: vec3u) -> bool {
  return beta_slot(slotOf(cell)) > 0;
}

fn conductanceAt(cell: vec3u, direction: u32) -> f32 {
  let own = beta_slot(slotOf(cell));
  let other = beta_slot(slotOf(neighbourIn(shape.cells, cell, direction)));
  return 2 * unitConductance(cell, direction) * inSeries(vec4f(own), vec4f(other)).x;
}

// With a row sum array the shape holds the least σ and the strongest wall of each side, which bound the walls' share.
fn wallSumAt(cell: vec3u) -> f32 {
  let walls = beta_slot(slotOf(cell)) * dot(wallsOf(cell), vec3f(1));
  if HAS_ROW_SUM { return clamp(rowSum_slot(slotOf(cell)) - shape.sigma, 0, walls); }
  return walls;
}

fn rowSumAt(cell: vec3u) -> f32 {
  var sum = beta_slot(slotOf(cell)) * dot(wallsOf(cell), vec3f(1)) + shape.sigma;
  if HAS_ROW_SUM { sum = rowSum_slot(slotOf(cell)); }
  if !HAS_FLOW { return sum; }
  var divergence = (outflowAt(cell, 0) + outflowAt(cell, 1)) + (outflowAt(cell, 2) + outflowAt(cell, 3));
  if HAS_Z { divergence += outflowAt(cell, 4) + outflowAt(cell, 5); }
  return withDivergence(vec4f(sum), vec4f(divergence)).x;
}
