import { expect, it } from 'vitest';
import { workspace } from '../cli/workspace.ts';
import { cube, nested } from '../refinement/cases.ts';
import { findPython } from '../support/python.ts';

const python = findPython('vtkmodules.vtkIOXML');

const READ = `
from vtkmodules.vtkIOXML import vtkXMLUniformGridAMRReader
from vtkmodules.vtkCommonCore import vtkOutputWindow, vtkStringOutputWindow
messages = vtkStringOutputWindow()
vtkOutputWindow.SetInstance(messages)
reader = vtkXMLUniformGridAMRReader()
reader.SetFileName('u.vthb')
reader.SetMaximumLevelsToReadByDefault(0)
reader.Update()
amr = reader.GetOutput()
amr.Audit()
counts, error, volume = [], 0, 0
for level in range(amr.GetNumberOfLevels()):
    counts.append(amr.GetNumberOfDataSets(level))
    for index in range(counts[-1]):
        patch = amr.GetDataSet(level, index)
        u, hidden = patch.GetCellData().GetArray('u'), patch.GetCellData().GetArray('vtkGhostType')
        for cell in range(patch.GetNumberOfCells()):
            bounds = [0] * 6
            patch.GetCellBounds(cell, bounds)
            if hidden and hidden.GetValue(cell): continue
            centre = [(bounds[2 * axis] + bounds[2 * axis + 1]) / 2 for axis in range(input)]
            error = max(error, abs(u.GetValue(cell) - sum((axis + 1) * x for axis, x in enumerate(centre))))
            size = 1
            for axis in range(input): size *= bounds[2 * axis + 1] - bounds[2 * axis]
            volume += size
print(json.dumps({'counts': counts, 'error': error, 'volume': volume, 'messages': messages.GetOutput()}))`;

it.each([2, 3])('VTK reads the command’s .vthb in %iD, and its visible cells tile the box', async (dimension) => {
  const exact = ['x', '2*y', '3*z'].slice(0, dimension).join(' + ');
  const corner = { min: cube(dimension, -0.125), max: cube(dimension, 0.125), ratio: 3 };
  const grid = { cells: cube(dimension, 9), min: cube(dimension, -0.125) };
  const problem = { grid, refine: [corner, ...nested(dimension, [3, 2])], boundary: { default: { dirichlet: exact } } };
  const here = workspace({ 'p.json': problem });
  expect((await here.run('solve p.json --out u.vthb --out u.png')).status).toBe(0);
  expect(here.list()).toEqual(['p.json', 'u', 'u.png', 'u.vthb']);
  expect(python(READ, here.folder, dimension)).toEqual({
    counts: [1, 2, 1],
    error: expect.closeTo(0, 5),
    volume: expect.closeTo(1.125 ** dimension, 9),
    messages: '',
  });
});
