/** The arrays and meshes that the user has dropped on the page. */
import { signal } from '@preact/signals';
import { readNpy } from '../../../src/io/index.ts';

export const attachments = signal<ReadonlyMap<string, Uint8Array>>(new Map());

export function attach(name: string, bytes: Uint8Array): void {
  attachments.value = new Map(attachments.value).set(name, bytes);
}

export function detach(name: string): void {
  attachments.value = new Map([...attachments.value].filter(([other]) => other !== name));
}

/** A dropped file has lost its folder, so only the last part of a path counts. */
export async function readAttachment(path: string): Promise<Uint8Array> {
  const bytes = attachments.value.get(path.split(/[/\\]/).at(-1)!);
  if (!bytes) throw new Error('drop that file on this page');
  return bytes;
}

function problemText(comment: string, entries: string[]): string {
  return `{\n  // ${comment}\n  ${entries.join(',\n  ')}\n}\n`;
}

/** A problem to start from, for a file that the one in the editor does not name. */
export function problemAround(name: string, bytes: Uint8Array, meshCells: number): string {
  const file = `"file": ${JSON.stringify(name)}`;
  if (/\.stl$/i.test(name)) {
    const fit = '"fit": { "min": [0.2, 0.2, 0.2], "max": [0.8, 0.8, 0.8] }';
    return problemText('The potential around a conductor in an earthed box.', [
      `"grid": { "cells": [${meshCells}, ${meshCells}, ${meshCells}] }`,
      `"body": {\n    "levelSet": { ${file}, ${fit} },\n    "dirichlet": 1\n  }`,
    ]);
  }
  const { shape, data } = readNpy(bytes, name);
  const cells = shape.toReversed();
  const grid = `"grid": { "cells": [${cells.join(', ')}], "max": [${cells.map((count) => count / cells[0]).join(', ')}] }`;
  const isMask = data.every((value) => value === 0 || value === 1) && data.includes(0);
  if (!isMask && data.some((value) => value <= 0)) {
    return problemText('The array is the source.', [grid, `"source": { ${file} }`]);
  }
  return problemText('With a unit drop along x, the flux out through xMax measures the effective conductivity.', [
    grid,
    `"${isMask ? 'solid' : 'beta'}": { ${file} }`,
    '"boundary": { "default": { "neumann": 0 }, "xMin": { "dirichlet": 1 }, "xMax": { "dirichlet": 0 } }',
  ]);
}
