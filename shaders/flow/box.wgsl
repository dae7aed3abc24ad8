// The caller's grid: dense arrays, x fastest. An invocation takes a run of cells along y, so that neighbouring
// invocations touch neighbouring memory.
// #use common/invocation

// What a cell holds, and what lies beyond a side. The host has the sides' numbers too, in src/flow/settings.ts.
const FLUID = 0u;
const SOLID = 1u;
const AIR = 2u;
const WALL = 3u;
const INFLOW = 4u;
const OUTFLOW = 5u;
const PERIODIC = 6u;

// A cell's marks are a sum of these, held in a float so that the solver can take them as its mask of closed cells.
const MARKED_SOLID = 1u;
const MARKED_AIR = 2u;
const MARKED_MASSLESS = 4u;

struct Box { cells: vec3u, runLength: u32, inverseSpacing: vec3f, lowSides: vec3u, highSides: vec3u }

// Where one component of a field lies in an array of floats.
struct View { strides: vec3u, offset: u32 }

@group(0) @binding(10) var<uniform> box: Box;

fn indexIn(view: View, cell: vec3u) -> u32 {
  return view.offset + dot(view.strides, cell);
}

fn denseIndex(cell: vec3u) -> u32 {
  return cell.x + box.cells.x * (cell.y + box.cells.y * cell.z);
}

struct Column { first: vec3u, end: u32 }

fn columnOf(invocation: Invocation) -> Column {
  let index = indexOf(invocation);
  let row = index / box.cells.x;
  let first = vec3u(index % box.cells.x, row / box.cells.z * box.runLength, row % box.cells.z);
  return Column(first, min(first.y + box.runLength, box.cells.y));
}
