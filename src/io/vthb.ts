import { invalidInput } from '../errors.ts';
import { unsupported } from '../problem/check-values.ts';
import { perAxis } from '../problem/grid.ts';
import { describe } from '../problem/wording.ts';
import { checkPatches, type PatchValues } from './patches.ts';
import { escapeXml, writeVti } from './vti.ts';

/**
 * Writes the patches of a refined grid as a VTK overlapping AMR data set, for ParaView: an index, `name.vthb`, and
 * an image for each patch in the folder `name`. The field is called `u`.
 *
 * @param patches What `solver.readPatches()` gives, in 2D or 3D.
 * @returns The parts of each file, by its path from the index's folder. The index comes last.
 */
export function writeVthb(patches: readonly PatchValues[], name: string): Map<string, Uint8Array[]> {
  const checked = checkPatches(patches);
  if (typeof name !== 'string' || !/^[^\p{Cc}/\\]+$/u.test(name) || /^\.\.?$/.test(name)) {
    throw invalidInput('name', `expected a file name with no folder and no extension, got ${describe(name)}.`);
  }
  const { dimension, min: origin } = checked[0].grid;
  if (dimension === 1) throw unsupported('patches', 'a .vthb file in 1D, which VTK lacks', 'Use writeVti for each.');

  const files = new Map<string, Uint8Array[]>();
  const blocks: string[][] = [];
  checked.forEach(({ level, grid: { cells, min, spacing }, values }, patch) => {
    const lines = (blocks[level] ??= [`    <Block level="${level}" spacing="${spacing.join(' ')}">`]);
    const index = lines.length - 1;
    const path = `${name}/level${level}-${index}.vti`;
    // An axis that the grid lacks is an empty range of cells.
    const box = perAxis((axis) => {
      const first = axis < dimension ? Math.round((min[axis] - origin[axis]) / spacing[axis]) : 0;
      return `${first} ${first + (axis < dimension ? cells[axis] : 0) - 1}`;
    });
    lines.push(`      <DataSet index="${index}" amr_box="${box.join(' ')}" file="${escapeXml(path)}"/>`);
    files.set(path, writeVti({ grid: patches[patch].grid, fields: { u: values } }));
  });
  const corner = perAxis((axis) => (axis < dimension ? origin[axis] : 0)).join(' ');
  const text = [
    '<?xml version="1.0"?>',
    '<VTKFile type="vtkOverlappingAMR" version="1.1" byte_order="LittleEndian" header_type="UInt64">',
    `  <vtkOverlappingAMR origin="${corner}" grid_description="${'XYZ'.slice(0, dimension)}">`,
    ...blocks.flatMap((lines) => [...lines, '    </Block>']),
    '  </vtkOverlappingAMR>',
    '</VTKFile>\n',
  ];
  return files.set(`${name}.vthb`, [new TextEncoder().encode(text.join('\n'))]);
}
