/** What goes into a file of each extension. The writers that compress are loaded only for a file that needs them. */
import { invalidInput } from '../errors.ts';
import { type ShapedArray, writeNpy } from '../io/npy.ts';
import { writeVti } from '../io/vti.ts';
import { product } from '../multigrid/shape.ts';
import type { LevelSetField, Problem } from '../problem/types.ts';
import { listed } from '../problem/wording.ts';
import type { SaddleFields } from '../saddle/types.ts';
import type { Solution } from './jobs.ts';
import { encodeIndex, PATCHES_EXTENSION } from './output-patches.ts';

export interface Result extends Solution {
  grid: Problem['grid'];
  /** u, which with `fields` is the component along x. */
  values: Float64Array;
  /** Of a body or an interface, for the picture. */
  levelSet?: LevelSetField;
  /** Whether `fields` holds a velocity, and not a displacement. */
  isFlow: boolean;
}

interface Format {
  extension: string;
  holdsFluxes: boolean;
  encode(result: Result, path: string): Uint8Array[] | Promise<Uint8Array[]>;
}

const formats: Format[] = [
  { extension: '.npy', holdsFluxes: false, encode: ({ grid, values }) => writeNpy(values, grid.cells.toReversed()) },
  { extension: '.npz', holdsFluxes: true, encode: encodeNpz },
  { extension: '.vti', holdsFluxes: true, encode: encodeVti },
  { extension: PATCHES_EXTENSION, holdsFluxes: false, encode: ({ patches = [] }, path) => encodeIndex(path, patches) },
  { extension: '.png', holdsFluxes: false, encode: encodePng },
];

/** A zip file ends at 4 GiB, less some room for its headers. */
const MAX_NPZ_VALUES = 2 ** 29 - 2 ** 8;

/** Finds before the solve what would stop a file from being written after it. */
export function checkFormats(
  paths: readonly string[],
  cells: readonly number[],
  withFluxes: boolean,
  fieldCount = 1,
): void {
  const chosen = paths.map(formatOf);
  const cellCount = product(cells);
  const faceCount = cells.reduce((sum, count) => sum + cellCount + cellCount / count, 0);
  const valueCount = fieldCount * cellCount + (withFluxes ? faceCount : 0);
  if (valueCount > MAX_NPZ_VALUES && chosen.some(({ extension }) => extension === '.npz')) {
    throw invalidInput('--out', `a .npz file holds 4 GiB, and this needs ${8 * valueCount} bytes. Write a .vti file.`);
  }
  if (withFluxes && !chosen.some(({ holdsFluxes }) => holdsFluxes)) {
    throw invalidInput('--fluxes', 'needs a .npz or .vti file to go into. Add one with --out.');
  }
}

export function checkInterfaceOut(path: string, hasSurface: boolean): void {
  if (!hasSurface) throw invalidInput('--interface-out', 'the problem has no interface and no body. Use --out.');
  if (!path.toLowerCase().endsWith('.csv')) throw invalidInput('--interface-out', `"${path}" must end in .csv.`);
}

export async function encodeOutput(path: string, result: Result): Promise<Uint8Array[]> {
  return formatOf(path).encode(result, path);
}

function formatOf(path: string): Format {
  const format = formats.find(({ extension }) => path.toLowerCase().endsWith(extension));
  if (format) return format;
  const extensions = formats.map(({ extension }) => extension);
  throw invalidInput('--out', `"${path}" has no known format. End the name in ${listed(extensions, 'or')}.`);
}

export function componentsOf({ u, v, w }: SaddleFields): Float64Array[] {
  return w ? [u, v, w] : [u, v];
}

/** Shows u, a flow's speed, or a solid's pore pressure. */
async function encodePng({ grid, values, levelSet, patches, fields, isFlow }: Result): Promise<Uint8Array[]> {
  const { writePng } = await import('../io/png.ts');
  if (!fields) return writePng(grid, values, 'u', { levelSet, patches });
  const { u, v, w, p } = fields;
  const speedAt = (_: number, cell: number): number => Math.hypot(u[cell], v[cell], w?.[cell] ?? 0);
  return isFlow ? writePng(grid, u.map(speedAt), 'speed') : writePng(grid, p, 'p');
}

async function encodeNpz({ grid: { cells }, values, fluxes = [], fields }: Result): Promise<Uint8Array[]> {
  const { writeNpz } = await import('../io/npz.ts');
  const arrays: Record<string, ShapedArray> = {};
  for (const [name, data] of Object.entries({ u: values, ...fields }))
    arrays[name] = { shape: cells.toReversed(), data };
  fluxes.forEach((data, axis) => {
    arrays[`flux${'XYZ'[axis]}`] = { shape: cells.with(axis, cells[axis] + 1).reverse(), data };
  });
  return writeNpz(arrays);
}

function encodeVti({ grid, values, fluxes, fields, isFlow }: Result): Uint8Array[] {
  const vector = isFlow ? 'velocity' : 'displacement';
  if (fields) return writeVti({ grid, fields: { [vector]: componentsOf(fields), p: fields.p } });
  const flux = fluxes?.map((faces, axis) => averageToCentres(faces, grid.cells, axis));
  return writeVti({ grid, fields: { u: values, ...(flux && { flux }) } });
}

/** The mean of each cell's two faces along `axis`. */
function averageToCentres(faces: Float64Array, cells: readonly number[], axis: number): Float64Array {
  const stride = product(cells.slice(0, axis));
  const slab = stride * cells[axis];
  return new Float64Array((faces.length / (stride + slab)) * slab).map((_, cell) => {
    const lowerFace = cell + stride * Math.floor(cell / slab);
    return (faces[lowerFace] + faces[lowerFace + stride]) / 2;
  });
}
