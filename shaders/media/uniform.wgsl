// A medium with constant coefficients: it reads no arrays.
//
// Every medium offers the same functions: β by quad and slot, `stencilAt` for marching kernels, and the conductances,
// sink and rows of one cell for the others.
// #use common/geometry
// #use media/no-band

const HAS_BETA = false;

fn beta_quad(quad: u32) -> vec4f { return vec4f(1); }
fn beta_slot(slot: u32) -> f32 { return 1; }
fn betaLow_quad(quad: u32) -> vec4f { return vec4f(0); }
fn betaLow_slot(slot: u32) -> f32 { return 0; }

fn stencilAt(site: Site, beta: vec4f, betaAround: Around) -> Stencil {
  let columns = columnsOf(site);
  let count = vec4u(shape.cells.x);
  let inside = columns < count;
  let width = select(select(vec4f(0), vec4f(shape.lastWidth.x), inside), vec4f(1), columns + 1 < count);
  let lastFace = shape.conductance.x / (0.5 + 0.5 * shape.lastWidth.x);
  let seam = vec4f(lastFace * f32(shape.periodic.x));
  let east = select(select(seam, vec4f(lastFace), columns + 1 < count), vec4f(shape.conductance.x), columns + 2 < count);
  let west = select(select(vec4f(lastFace), vec4f(shape.conductance.x), columns + 1 < count), seam, columns == vec4u(0));

  let row = vec3u(0, site.j, site.k);
  let widths = widthsOf(row);
  let low = conductanceBelow(row).yz * widths.zy;
  let high = conductanceAbove(row).yz * widths.zy;
  let area = select(vec4f(0), vec4f(widths.y * widths.z), inside);
  let sink = area * wallsAlongX(columns) + width * (dot(wallsOf(row).yz, widths.zy) + shape.sigma * widths.y * widths.z);
  return Stencil(Around(area * west, area * east, width * low.x, width * high.x, width * low.y, width * high.y), sink);
}

fn isOpen(cell: vec3u) -> bool {
  return true;
}

fn conductanceAt(cell: vec3u, direction: u32) -> f32 {
  return unitConductance(cell, direction) * component(areasOf(cell), direction);
}

fn wallSinkAt(cell: vec3u) -> f32 {
  return dot(wallsOf(cell), areasOf(cell));
}

fn sinkAt(cell: vec3u) -> f32 {
  return wallSinkAt(cell) + shape.sigma * areasOf(cell).x * widthsOf(cell).x;
}
