// A stencil kernel marches along y over the quads of one colour, and keeps the other colour's rows in registers.
// #use common/shape

struct MarchParams { rows: u32, marchesInPlane: u32 }
@group(0) @binding(17) var<uniform> marches: MarchParams;

struct Path { strip: u32, firstRow: u32, endRow: u32, layer: u32 }

fn pathOf(index: u32) -> Path {
  let place = unflatten(index, vec3u(shape.strips, marches.marchesInPlane, 0));
  let firstRow = place.y * marches.rows;
  return Path(place.x, firstRow, min(firstRow + marches.rows, shape.cells.y), place.z);
}

fn firstSite(path: Path, k: u32, colour: u32) -> Site {
  return Site(path.strip, (path.firstRow + k + colour) & 1, path.firstRow, k);
}

fn nextSite(site: Site) -> Site {
  return Site(site.strip, site.parity ^ 1, site.j + 1, site.k);
}

struct Window { south: vec4f, across: vec4f, north: vec4f }
