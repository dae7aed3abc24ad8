/** Puts a field where the renderer can see it. */
import { VcycleError, type Solver } from '../../../src/index.ts';
import { markCells } from '../render/marks.ts';
import { upload, type Scene } from '../render/renderer.ts';
import type { Field, Result } from './result.ts';

/** Whether float32 tells the colours of the range apart, with no offset or scale. */
function suitsFloat32({ range: { low, high } }: Field): boolean {
  const span = high - low;
  return span > 1e-30 && span < 1e30 && span > 1e-3 * Math.abs(low);
}

/** Nothing if the solver's method or back end cannot copy on the GPU. */
function copyOnDevice(device: GPUDevice, solver: Solver, cellCount: number): GPUBuffer | undefined {
  const values = device.createBuffer({ label: 'solution', size: 4 * cellCount, usage: GPUBufferUsage.STORAGE });
  try {
    const encoder = device.createCommandEncoder();
    solver.encodeRead(encoder, values);
    device.queue.submit([encoder.finish()]);
    return values;
  } catch (error) {
    values.destroy();
    if (error instanceof VcycleError && error.code === 'unsupported') return undefined;
    throw error;
  }
}

/** With the solver that holds the field, the values go from its buffers to the renderer's without leaving the GPU. */
export function createScene(
  device: GPUDevice,
  { grid, levelSet }: Pick<Result, 'grid' | 'levelSet'>,
  field: Field,
  solver?: Solver,
): Scene {
  const { STORAGE } = GPUBufferUsage;
  const common = { cells: grid.cells, marks: upload(device, markCells(grid, field.values, levelSet), STORAGE) };
  const copied = solver && suitsFloat32(field) && copyOnDevice(device, solver, grid.cellCount);
  if (copied) return { ...common, values: copied, offset: 0, unit: 1 };

  const [offset, unit] = [field.range.low, field.range.high - field.range.low];
  const fractions = new Float32Array(grid.cellCount).map((_, cell) => (field.values[cell] - offset) / unit || 0);
  return { ...common, values: upload(device, fractions, STORAGE), offset, unit };
}
