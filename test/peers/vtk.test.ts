import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { writeVti } from '../../src/io/index.ts';
import { findPython, scratchFolder } from '../support/python.ts';

const python = findPython('vtkmodules.vtkIOXML');

const READ = `
from vtkmodules.vtkIOXML import vtkXMLImageDataReader
reader = vtkXMLImageDataReader()
reader.SetFileName('fields.vti')
reader.Update()
image = reader.GetOutput()
scalars, vectors = image.GetCellData().GetScalars(), image.GetCellData().GetVectors()
cells = range(image.GetNumberOfCells())
def centre(cell):
    bounds = image.GetCell(cell).GetBounds()
    return [(bounds[2 * axis] + bounds[2 * axis + 1]) / 2 for axis in range(3)]
print(json.dumps({
    'dimension': image.GetDataDimension(),
    'names': [scalars.GetName(), vectors.GetName()],
    'scalars': [repr(scalars.GetValue(cell)) for cell in cells],
    'vectors': [vectors.GetTuple3(cell) for cell in cells],
    'centres': [centre(cell) for cell in cells],
}))`;

it.each([1, 2, 3])('VTK reads a grid of dimension %i, with each value in its own cell', async (dimension) => {
  const [cells, min, spacing] = [
    [4, 3, 2],
    [-1, 2, 10],
    [0.5, 0.25, 2],
  ].map((list) => list.slice(0, dimension));
  const grid = { cells, min, max: min.map((low, axis) => low + cells[axis] * spacing[axis]) };
  const scalars = new Float64Array(cells.reduce((count, size) => count * size)).map((_, cell) => cell + 0.1);
  scalars[1] = NaN;
  const position = cells.map((count, axis) =>
    scalars.map((_, cell) => min[axis] + ((Math.floor(cell / [1, 4, 12][axis]) % count) + 0.5) * spacing[axis]),
  );
  const names = [`β <a> & "b" 'c'`, 'cell_centre'];
  const folder = scratchFolder();
  await writeFile(
    join(folder, 'fields.vti'),
    writeVti({ grid, fields: { [names[0]]: scalars, [names[1]]: position } }),
  );

  const centres = Array.from(scalars, (_, cell) => [0, 1, 2].map((axis) => position[axis]?.[cell] ?? 0));
  const printed = Array.from(scalars, (value) => String(value).toLowerCase());
  expect(python(READ, folder)).toEqual({ dimension, names, scalars: printed, vectors: centres, centres });
});
