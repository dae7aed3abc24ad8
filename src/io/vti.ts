import { invalidInput } from '../errors.ts';
import { pathOf } from '../problem/wording.ts';
import type { Grid } from '../problem/checked.ts';
import { perAxis } from '../problem/grid.ts';
import { bytesOf, totalLength } from './bytes.ts';
import { type CellFields, checkCellFields } from './fields.ts';

/** Vectors are interleaved in chunks, as one array of them all could pass an engine's limit on length. */
const CELLS_PER_CHUNK = 2 ** 20;

interface DataArray {
  readonly name: string;
  readonly components: 1 | 3;
  /** Its length in bytes as a UInt64, then its values. */
  readonly block: Uint8Array[];
}

/**
 * Writes fields as a VTK image file (.vti) for ParaView or VisIt: float64 cell data, in raw binary.
 *
 * Vectors are padded with zeros to three components. NaN is kept.
 *
 * @returns The file's parts, in order. They share the memory of the scalar fields.
 */
export function writeVti(cellFields: CellFields): Uint8Array[] {
  const grid = checkCellFields(cellFields);
  const arrays = Object.entries(cellFields.fields).map(([name, field]): DataArray => {
    const values = Array.isArray(field) ? interleave(field) : [bytesOf(field)];
    const length = bytesOf(BigUint64Array.of(BigInt(totalLength(values))));
    return { name: escapeName(name), components: Array.isArray(field) ? 3 : 1, block: [length, ...values] };
  });
  const encoder = new TextEncoder();
  const closing = '\n  </AppendedData>\n</VTKFile>\n';
  return [encoder.encode(xmlHeader(grid, arrays)), ...arrays.flatMap(({ block }) => block), encoder.encode(closing)];
}

function xmlHeader({ dimension, cells, min, spacing }: Grid, arrays: readonly DataArray[]): string {
  // Extents count points, so an axis that the grid lacks is 0 to 0.
  const extent = perAxis((axis) => `0 ${axis < dimension ? cells[axis] : 0}`).join(' ');
  const origin = perAxis((axis) => (axis < dimension ? min[axis] : 0)).join(' ');
  const active = (role: string, components: number): string => {
    const first = arrays.find((array) => array.components === components);
    return first ? ` ${role}="${first.name}"` : '';
  };
  let offset = 0;
  const declarations = arrays.map(({ name, components, block }) => {
    const layout = `NumberOfComponents="${components}" format="appended" offset="${offset}"`;
    offset += totalLength(block);
    return `        <DataArray type="Float64" Name="${name}" ${layout}/>`;
  });
  return [
    '<?xml version="1.0"?>',
    '<VTKFile type="ImageData" version="1.0" byte_order="LittleEndian" header_type="UInt64">',
    `  <ImageData WholeExtent="${extent}" Origin="${origin}" Spacing="${spacing.join(' ')}">`,
    `    <Piece Extent="${extent}">`,
    `      <CellData${active('Scalars', 1)}${active('Vectors', 3)}>`,
    ...declarations,
    '      </CellData>',
    '    </Piece>',
    '  </ImageData>',
    '  <AppendedData encoding="raw">',
    '    _',
  ].join('\n');
}

function escapeName(name: string): string {
  if (!/^[^\p{Cc}\ufffe\uffff]+$/u.test(name)) {
    throw invalidInput(pathOf('fields', name), 'use a name that is not empty and has no control characters.');
  }
  return escapeXml(name);
}

export function escapeXml(text: string): string {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function interleave(components: readonly Float64Array[]): Uint8Array[] {
  const cellCount = components[0].length;
  const chunks: Uint8Array[] = [];
  for (let first = 0; first < cellCount; first += CELLS_PER_CHUNK) {
    const count = Math.min(CELLS_PER_CHUNK, cellCount - first);
    const triples = new Float64Array(3 * count);
    components.forEach((component, axis) => {
      for (let cell = 0; cell < count; cell++) triples[3 * cell + axis] = component[first + cell];
    });
    chunks.push(bytesOf(triples));
  }
  return chunks;
}
