// Applies a level's matrix to the vector x along a march, on any medium.
// #use medium
// #use common/vector(x)
// #use common/window(x)
// #use common/window(beta)

struct March { x: Window, beta: Window }

fn beginMarch(site: Site) -> March {
  return March(x_open(site), beta_open(site));
}

fn slide(march: March, site: Site) -> March {
  return March(x_slide(march.x, site), beta_slide(march.beta, site));
}

fn diagonalOf(stencil: Stencil) -> vec4f {
  let c = stencil.conductance;
  return stencil.sink + (c.west + c.east) + (c.south + c.north) + (c.below + c.above);
}

// The difference form is exact on constants. A rounded diagonal would act as a false σ.
fn product(stencil: Stencil, own: vec4f, around: Around) -> vec4f {
  let c = stencil.conductance;
  var sum = (c.west * (own - around.west) + c.east * (own - around.east))
    + (c.south * (own - around.south) + c.north * (own - around.north));
  if HAS_Z {
    sum += c.below * (own - around.below) + c.above * (own - around.above);
  }
  return sum + stencil.sink * own;
}

// A x for a kernel that marches both colours: each colour's own values are in the other's window.
fn productAt(site: Site, march: March, other: March) -> vec4f {
  let stencil = stencilAt(site, other.beta.across, beta_around(march.beta, site));
  return product(stencil, other.x.across, x_around(march.x, site));
}
