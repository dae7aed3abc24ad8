/**
 * `vcycle/io`: problem files, arrays and meshes in, files for NumPy and ParaView and pictures out.
 *
 * Everything here works on bytes, in browsers and in Node alike. A writer returns its file as a list of parts that
 * may share memory with its input: pass the list to `new Blob(parts)` or to Node's `writeFile(path, parts)`.
 *
 * @packageDocumentation
 */
export { writeInterfaceCsv } from './csv.ts';
export type { CellFields } from './fields.ts';
export { readNpy, type ShapedArray, writeNpy } from './npy.ts';
export { writeNpz } from './npz.ts';
export { writePng } from './png.ts';
export { parseProblem, type ParseProblemOptions } from './problem-file.ts';
export { readStl } from './stl.ts';
export { writeVthb } from './vthb.ts';
export { writeVti } from './vti.ts';
