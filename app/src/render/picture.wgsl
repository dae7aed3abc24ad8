// Casts a ray through the grid for each pixel. Positions are in cell widths from the box's low corner.

const SECTION = 0u;
const SLICES = 1u;
const ISOSURFACE = 2u;
const VOLUME = 3u;

const NO_CELL = 0xffffffffu;
const SOLID_COLOUR = vec3f(0.62, 0.64, 0.68);
const LINE_COLOUR = vec3f(1.0);
const CONTOURS = 12.0;
const GLASS = 0.16;
// How much light the largest value absorbs across the box's half diagonal.
const DENSITY = 14.0;

@group(0) @binding(0) var<uniform> view: View;
// A colour for each pixel, and after those the cell that each one shows.
@group(0) @binding(1) var<storage, read_write> pixels: array<u32>;
@group(0) @binding(2) var<storage> palette: array<u32, 256>;

struct View {
  // The ray of pixel (i, j) is origin + i·across + j·down + t·direction.
  origin: vec3f, low: f32,
  across: vec3f, scale: f32,
  down: vec3f, level: f32,
  direction: vec3f, lineWidth: f32,
  planes: vec3f, zero: f32,
  cellsPerLength: vec3f, stride: f32,
  cells: vec3u, mode: u32,
  size: vec2u, showsSurface: u32, showsContours: u32,
}

// The light gathered along a ray, front to back, with its colour multiplied by its opacity.
var<private> gathered: vec4f;
var<private> shownCell: u32;

fn gather(colour: vec3f, opacity: f32) {
  gathered += (1 - gathered.a) * opacity * vec4f(colour, 1);
}

fn colourOf(side: vec2f) -> vec3f {
  if side.y == 0 { return SOLID_COLOUR; }
  return unpack4x8unorm(palette[u32(255 * saturate(fractionOf(side)) + 0.5)]).rgb;
}

// The lamp stands above and to the left of the eye.
fn lit(colour: vec3f, gradient: vec3f) -> vec3f {
  let normal = normalize(gradient * view.cellsPerLength + 1e-20);
  let toWorld = 1 / view.cellsPerLength;
  let aside = 0.6 * normalize(view.down * toWorld) + 0.35 * normalize(view.across * toWorld);
  let lamp = normalize(view.direction * toWorld + aside);
  let facing = abs(dot(normal, lamp));
  return colour * (0.55 + 0.45 * facing) + 0.22 * pow(max(facing, 1e-3), 40);
}

// How far a quantity is from zero, in line widths, given its values at a pixel and at two neighbours.
fn linesAway(values: vec3f) -> f32 {
  let slope = length(values.yz - values.x);
  return select(1e9, abs(values.x) / (slope * view.lineWidth), slope > 1e-5);
}

// A plane is not lit, so that its colours are those of the colour bar. `normal` is 1 on its axis and 0 on the others.
fn gatherPlane(point: vec3f, normal: vec3f) {
  var steps = array(view.across, view.down, vec3f(0));
  var levelSets: vec3f;
  var fractions: vec3f;
  var side: vec2f;
  for (var index = 0u; index < 3; index++) {
    let alongPlane = steps[index] - view.direction * dot(steps[index], normal) / dot(view.direction, normal);
    let there = sampleAt(point + alongPlane);
    side = ownSide(there);
    levelSets[2 - index] = there.levelSet;
    fractions[2 - index] = fractionOf(side);
  }
  var colour = colourOf(side);
  let oneSide = all(levelSets < vec3f(0)) || all(levelSets >= vec3f(0));
  if view.showsContours != 0 && oneSide && side.y > 0 && fractions.x == saturate(fractions.x) {
    let bands = CONTOURS * fractions;
    colour = mix(colour, LINE_COLOUR, 0.3 * saturate(1 - linesAway(bands - floor(bands.x) - 0.5)));
  }
  if view.showsSurface != 0 {
    colour = mix(colour, vec3f(0), 0.5 * saturate(2.2 - linesAway(levelSets)));
    colour = mix(colour, LINE_COLOUR, saturate(1.3 - linesAway(levelSets)));
  }
  if view.mode == SLICES {
    // A pale line along a plane's rim, and where it meets another, tells them apart.
    let apart = min(abs(point - view.planes), min(point, vec3f(view.cells) - point)) / view.cellsPerLength + normal;
    let width = 1.5 * view.lineWidth * length(view.across / view.cellsPerLength);
    colour = mix(colour, LINE_COLOUR, 0.7 * saturate(1 - min(apart.x, min(apart.y, apart.z)) / width));
  }
  gather(colour, 1);
  shownCell = cellAt(point);
}

fn gatherSurface(point: vec3f, side: vec2f, isLevelSet: bool) {
  let opaque = !isLevelSet || view.mode == SLICES;
  let colour = select(SOLID_COLOUR, colourOf(side), opaque);
  gather(lit(colour, gradientAt(point, isLevelSet)), select(GLASS, 1, opaque));
  if opaque { shownCell = cellAt(point); }
}

fn march(origin: vec3f, start: f32, end: f32) {
  let steps = u32(clamp(ceil((end - start) / view.stride), 1, 2048));
  let stride = (end - start) / f32(steps);
  var before: Sample;
  var strongest = 0.0;
  for (var step = 0u; step <= steps && gathered.a < 0.99; step++) {
    let point = origin + (start + f32(step) * stride) * view.direction;
    let here = sampleAt(point);
    let side = ownSide(here);
    let crossesSurface = (here.levelSet < 0) != (before.levelSet < 0);
    // The two signed quantities between which a surface lies, if one does.
    var ends = vec2f(1);
    var shown = side;
    if crossesSurface && view.showsSurface != 0 {
      ends = vec2f(before.levelSet, here.levelSet);
    } else if view.mode == ISOSURFACE && !crossesSurface && side.y > 0 && ownSide(before).y > 0 {
      ends = vec2f(fractionOf(ownSide(before)), fractionOf(side)) - view.level;
      shown = vec2f(view.level, 1);
    }
    if step == 0 {
      if view.mode == SLICES && here.levelSet < 0 {
        gather(colourOf(side), 1);
        shownCell = cellAt(point);
      }
    } else if (ends.x < 0) != (ends.y < 0) {
      let hit = point - ends.y / (ends.y - ends.x) * stride * view.direction;
      if crossesSurface { shown = sampleAt(hit).outside; }
      gatherSurface(hit, shown, crossesSurface);
    }
    if view.mode == VOLUME && side.y > 0 {
      let strength = abs(saturate(fractionOf(side)) - view.zero) / max(view.zero, 1 - view.zero);
      gather(colourOf(side), 1 - exp(-DENSITY * strength * strength * stride));
      if strength > strongest {
        strongest = strength;
        shownCell = cellAt(point);
      }
    }
    before = here;
  }
}

fn trace(origin: vec3f) {
  var planeAt = 0.0;
  var normal = view.direction;
  if view.mode != SECTION {
    let inverse = 1 / select(view.direction, vec3f(1e-9), abs(view.direction) < vec3f(1e-9));
    let toLow = -origin * inverse;
    let toHigh = (vec3f(view.cells) - origin) * inverse;
    let entries = min(toLow, toHigh);
    let exits = max(toLow, toHigh);
    let start = max(entries.x, max(entries.y, entries.z));
    let end = min(exits.x, min(exits.y, exits.z));
    if start >= end { return; }
    let toPlanes = (view.planes - origin) * inverse;
    let isAhead = (toPlanes >= vec3f(start)) & vec3(view.mode == SLICES);
    let ahead = select(vec3f(end), toPlanes, isAhead);
    planeAt = min(end, min(ahead.x, min(ahead.y, ahead.z)));
    // The surface is cut away from the corner that faces the eye, so that the slices show what is inside it.
    if view.mode != SLICES || (view.showsSurface != 0 && !all(isAhead)) { march(origin, start, planeAt); }
    if planeAt == end || gathered.a > 0.99 { return; }
    normal = select(select(vec3f(0, 0, 1), vec3f(0, 1, 0), planeAt == ahead.y), vec3f(1, 0, 0), planeAt == ahead.x);
  }
  gatherPlane(origin + planeAt * view.direction, normal);
}

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) pixel: vec3u) {
  if any(pixel.xy >= view.size) { return; }
  shownCell = NO_CELL;
  trace(view.origin + f32(pixel.x) * view.across + f32(pixel.y) * view.down);
  let index = pixel.x + view.size.x * pixel.y;
  pixels[index] = pack4x8unorm(vec4f(gathered.rgb / max(gathered.a, 1e-6), gathered.a));
  pixels[index + view.size.x * view.size.y] = shownCell;
}
