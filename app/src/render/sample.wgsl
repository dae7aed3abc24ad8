// Reads the solution between the cell centres. The two sides of a surface are interpolated apart, so a jump stays sharp.

@group(0) @binding(3) var<storage> values: array<f32>;
// The level set in fixed point, and in the lowest bit whether the cell has a value. See marks.ts.
@group(0) @binding(4) var<storage> marks: array<i32>;

const MARKS_PER_UNIT = 131072.0;

struct Sample {
  levelSet: f32,
  // For each side, the weighted sum of its cells' places on the colour bar, and the sum of the weights.
  inside: vec2f,
  outside: vec2f,
}

fn cellAt(point: vec3f) -> u32 {
  let cell = vec3u(clamp(point, vec3f(0), vec3f(view.cells - 1)));
  return cell.x + view.cells.x * (cell.y + view.cells.y * cell.z);
}

fn sampleAt(point: vec3f) -> Sample {
  let first = floor(point - 0.5);
  let share = point - 0.5 - first;
  var sum: Sample;
  for (var corner = 0u; corner < 8; corner++) {
    let offset = vec3f((vec3u(corner) >> vec3u(0, 1, 2)) & vec3u(1));
    let shares = mix(1 - share, share, offset);
    let weight = shares.x * shares.y * shares.z;
    let cell = cellAt(first + offset);
    let mark = marks[cell];
    let levelSet = f32(mark | 1) / MARKS_PER_UNIT;
    let part = weight * f32(mark & 1) * vec2f((values[cell] - view.low) * view.scale, 1);
    sum.levelSet += weight * levelSet;
    sum.inside += select(vec2f(0), part, mark < 0);
    sum.outside += select(part, vec2f(0), mark < 0);
  }
  return sum;
}

fn ownSide(here: Sample) -> vec2f {
  return select(here.outside, here.inside, here.levelSet < 0);
}

fn fractionOf(side: vec2f) -> f32 {
  return side.x / max(side.y, 1e-20);
}

// Differences across a whole cell hide the facets of the interpolation.
fn gradientAt(point: vec3f, ofLevelSet: bool) -> vec3f {
  var gradient = vec3f(0);
  for (var neighbour = 0u; neighbour < 6; neighbour++) {
    let offset = vec3f(vec3u(neighbour / 2) == vec3u(0, 1, 2)) * (f32(neighbour % 2) - 0.5);
    let there = sampleAt(point + 1.5 * offset);
    let side = ownSide(there);
    gradient += offset * select(select(view.level, fractionOf(side), side.y > 0), there.levelSet, ofLevelSet);
  }
  return gradient;
}
