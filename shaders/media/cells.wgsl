// The finest level of a medium with β for each cell, 0 in solids. Harmonic means are taken on the fly: that moves a
// third of the bytes of stored faces.
// #use common/geometry
// #use common/vector(beta)
// #use common/vector(sink)
// #use media/no-band

const HAS_BETA = true;
// β has low words.
override WIDE_BETA = false;
// `sink` holds σ plus the walls' share. Without it both follow from the shape.
override HAS_SINK = false;

@group(0) @binding(11) var<storage> beta: array<vec4f>;
@group(0) @binding(12) var<storage> sink: array<vec4f>;

fn betaLow_quad(quad: u32) -> vec4f {
  if WIDE_BETA { return beta_lowQuad(quad); }
  return vec4f(0);
}

fn betaLow_slot(slot: u32) -> f32 {
  if WIDE_BETA { return beta_lowSlot(slot); }
  return 0;
}

// Half the harmonic mean, with the same bits from either side.
fn inSeries(a: vec4f, b: vec4f) -> vec4f {
  return a * b / max(a + b, vec4f(1e-30));
}

fn stencilAt(site: Site, own: vec4f, around: Around) -> Stencil {
  let columns = columnsOf(site);
  let row = vec3u(0, site.j, site.k);
  let inner = 2 * shape.conductance;
  let seam = inner * vec3f(shape.periodic);
  let low = select(inner, seam, row == vec3u(0));
  let high = select(inner, seam, row + 1 == shape.cells);
  var stencil: Stencil;
  stencil.conductance.west = inSeries(own, around.west) * select(vec4f(inner.x), vec4f(seam.x), columns == vec4u(0));
  stencil.conductance.east =
    inSeries(own, around.east) * select(vec4f(inner.x), vec4f(seam.x), columns + 1 == vec4u(shape.cells.x));
  stencil.conductance.south = inSeries(own, around.south) * low.y;
  stencil.conductance.north = inSeries(own, around.north) * high.y;
  if HAS_Z {
    stencil.conductance.below = inSeries(own, around.below) * low.z;
    stencil.conductance.above = inSeries(own, around.above) * high.z;
  }
  if HAS_SINK {
    stencil.sink = sink[quadOf(site)];
  } else {
    let walls = wallsOf(row);
    stencil.sink = own * (wallsAlongX(columns) + (walls.y + walls.z)) + select(vec4f(0), vec4f(shape.sigma), own > vec4f(0));
  }
  return stencil;
}

fn isOpen(cell: vec3u) -> bool {
  return beta_slot(slotOf(cell)) > 0;
}

fn conductanceAt(cell: vec3u, direction: u32) -> f32 {
  let own = beta_slot(slotOf(cell));
  let other = beta_slot(slotOf(neighbourIn(shape.cells, cell, direction)));
  return 2 * unitConductance(cell, direction) * inSeries(vec4f(own), vec4f(other)).x;
}

// With a sink array the shape holds the least σ and the strongest wall of each side, which bound the walls' share.
fn wallSinkAt(cell: vec3u) -> f32 {
  let walls = beta_slot(slotOf(cell)) * dot(wallsOf(cell), vec3f(1));
  if HAS_SINK { return clamp(sinkAt(cell) - shape.sigma, 0, walls); }
  return walls;
}

fn sinkAt(cell: vec3u) -> f32 {
  if HAS_SINK { return sink_slot(slotOf(cell)); }
  return beta_slot(slotOf(cell)) * dot(wallsOf(cell), vec3f(1)) + shape.sigma;
}
