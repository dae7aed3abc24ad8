// Bit 0 of a cell's colour is red or black. An odd periodic axis puts two cells of one such colour side by side, so
// bit 1 tells the cells on its last plane from the rest.

fn onSeam(cells: vec3u, periodic: vec3u, cell: vec3u) -> vec3u {
  return periodic & cells & vec3u(cell + 1 == cells);
}

fn colourIn(cells: vec3u, periodic: vec3u, cell: vec3u) -> u32 {
  let seam = onSeam(cells, periodic, cell);
  return ((cell.x + cell.y + cell.z) & 1) + 2 * (seam.x ^ seam.y ^ seam.z);
}
