// The operator for β = 1, from the level's shape alone.
// #use common/shape

// The distance from the centre of a cell to the next one on its high side, in full cell widths.
fn gapAbove(cells: vec3u, lastWidth: vec3f, cell: vec3u) -> vec3f {
  return select(0.5 + 0.5 * lastWidth, vec3f(1), cell + 2 < cells);
}

fn widthsOf(cell: vec3u) -> vec3f {
  return select(shape.lastWidth, vec3f(1), cell + 1 < shape.cells);
}

fn areasOf(cell: vec3u) -> vec3f {
  let widths = widthsOf(cell);
  return widths.yzx * widths.zxy;
}

// For a face of unit area on the high side of a cell. It is 0 at a wall.
fn conductanceAbove(cell: vec3u) -> vec3f {
  let open = (cell + 1 < shape.cells) | (shape.periodic == vec3u(1));
  return select(vec3f(0), shape.conductance / gapAbove(shape.cells, shape.lastWidth, cell), open);
}

fn conductanceBelow(cell: vec3u) -> vec3f {
  return conductanceAbove(select(cell, shape.cells, cell == vec3u(0)) - 1);
}

fn unitConductance(cell: vec3u, direction: u32) -> f32 {
  return component(select(conductanceBelow(cell), conductanceAbove(cell), (direction & 1) == 1), direction);
}

fn lowWallsOf(cell: vec3u) -> vec3f {
  return select(vec3f(0), shape.lowWall, cell == vec3u(0));
}

fn highWallsOf(cell: vec3u) -> vec3f {
  return select(vec3f(0), shape.highWall, cell + 1 == shape.cells);
}

fn wallsOf(cell: vec3u) -> vec3f {
  return lowWallsOf(cell) + highWallsOf(cell);
}

fn wallsAlongX(columns: vec4u) -> vec4f {
  return select(vec4f(0), vec4f(shape.lowWall.x), columns == vec4u(0))
    + select(vec4f(0), vec4f(shape.highWall.x), columns + 1 == vec4u(shape.cells.x));
}
