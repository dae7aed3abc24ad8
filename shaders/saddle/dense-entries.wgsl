// The whole matrix of the last grid, by rows, two words an entry.
// #use saddle/rows

@group(0) @binding(1) var<storage, read_write> entries: array<vec2f>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = i32(indexOf(invocation));
  let size = lowWords();
  if index >= size * size { return; }
  probed = index % size;
  let entry = rowAt(index / size);
  entries[index] = vec2f(entry.hi.x, entry.lo.x);
}
