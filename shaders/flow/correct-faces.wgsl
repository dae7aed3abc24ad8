// u −= β∇p on a staggered grid. A cell corrects the face before it, and the last cell also the one after it.
// #use flow/gradient

fn corrected(value: f32, low: Site, high: Site) -> f32 {
  let kinds = vec2u(low.kind, high.kind);
  let solidSpeed = speedOf(low, component.axis) + speedOf(high, component.axis);
  let imposed = select(solidSpeed * select(1.0, 0.5, all(kinds == vec2u(SOLID))), 0, any(kinds == vec2u(WALL)));
  let free = value - select(gradientBetween(low, high), 0, any(kinds == vec2u(INFLOW)));
  return select(free, imposed, blocks(low) | blocks(high));
}

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let column = columnOf(invocation);
  let axis = component.axis;
  let periodic = dot(box.lowSides, axis) == PERIODIC;
  for (var cell = column.first; cell.y < column.end; cell.y++) {
    let own = siteAt(cell);
    let face = indexIn(view, cell);
    let value = corrected(velocity[face], before(cell, axis), own);
    velocity[face] = value;

    // The last face of a periodic axis repeats the first.
    if component.storesLast != 0 && select(isLast(cell, axis), dot(cell, axis) == 0, periodic) {
      let last = indexIn(view, cell + axis * (box.cells - cell));
      velocity[last] = select(corrected(velocity[last], own, after(cell, axis)), value, periodic);
    }
  }
}
