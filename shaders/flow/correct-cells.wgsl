// u −= β∇p at cell centres: the mean over those of the cell's two faces that are open. Counting a blocked face as no
// gradient would leave half of the weight of a fluid at rest in the cells on the floor.
// #use flow/gradient

fn corrected(value: f32, own: Site) -> f32 {
  let axis = component.axis;
  let low = before(own.cell, axis);
  let high = after(own.cell, axis);
  if own.kind == SOLID { return speedOf(own, axis); }
  if own.kind == AIR || low.kind == INFLOW || high.kind == INFLOW { return value; }
  let open = !vec2(blocks(low), blocks(high));
  if !any(open) { return 0.5 * (speedOf(low, axis) + speedOf(high, axis)); }
  let gradients = select(vec2f(0), vec2f(gradientBetween(low, own), gradientBetween(own, high)), open);
  return value - (gradients.x + gradients.y) * select(1.0, 0.5, all(open));
}

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let column = columnOf(invocation);
  for (var cell = column.first; cell.y < column.end; cell.y++) {
    let at = indexIn(view, cell);
    velocity[at] = corrected(velocity[at], siteAt(cell));
  }
}
