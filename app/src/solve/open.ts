/** The ways in which a problem reaches the editor: from the gallery, a link or dropped files. */
import { invalidInput } from '../../../src/errors.ts';
import { MAX_PROBLEM_BYTES } from '../../../src/io/problem-file.ts';
import { decodeText } from '../../../src/io/text.ts';
import type { Adapter } from '../common/adapter.ts';
import { failureOf } from '../common/failure.ts';
import { attach, problemAround } from './attachments.ts';
import { sizedFor, type Example } from './examples.ts';
import { isModest, linkTo, problemInAddress } from './link.ts';
import { failure, name, solve, text } from './session.ts';

const MESH_CELLS = { software: 32, hardware: 96 };

function put(newName: string, newText: string): void {
  name.value = newName.replace(/\.\w+$/, '');
  text.value = newText;
}

export function openExample(example: Example, adapter: Adapter): void {
  put(example.name, sizedFor(adapter, example));
  void solve();
}

/** Going back to a link from another view must not undo the edits made since. */
let lastLinked: string | undefined;

/** Puts the problem in the address, and returns that. */
export function makeLink(): string {
  history.replaceState(null, '', linkTo((lastLinked = text.value)));
  return location.href;
}

/** Whether the address carries a problem. */
export function openLink(adapter: Adapter): boolean {
  const linked = problemInAddress();
  if (linked === undefined) return false;
  if (linked !== lastLinked) {
    lastLinked = linked;
    put('problem', linked);
    void solve((problem) => isModest(problem, linked, adapter));
  }
  return true;
}

const isProblem = (file: File) => /\.jsonc?$/i.test(file.name);
const bytesOf = async (file: File) => new Uint8Array(await file.arrayBuffer());

function checkFile(file: File): void {
  if (!isProblem(file) && !/\.(npy|stl)$/i.test(file.name)) {
    throw invalidInput(file.name, 'is of no known kind. Open a .json problem, a .npy array or an .stl mesh.');
  }
  if (isProblem(file) && file.size > MAX_PROBLEM_BYTES) {
    throw invalidInput(file.name, `is over the limit of ${MAX_PROBLEM_BYTES} bytes. Keep arrays in .npy files.`);
  }
}

export async function openFiles(files: File[], { software }: Adapter): Promise<void> {
  if (files.length === 0) return;
  try {
    files.forEach(checkFile);
    const problem = files.find(isProblem);
    const data = await Promise.all(
      files.filter((file) => !isProblem(file)).map(async (file) => [file.name, await bytesOf(file)] as const),
    );
    if (problem) {
      put(problem.name, decodeText(problem.name, await bytesOf(problem)));
    } else if (!data.some(([fileName]) => text.value.includes(`${fileName}"`))) {
      put(data[0][0], problemAround(...data[0], MESH_CELLS[software ? 'software' : 'hardware']));
    }
    for (const [fileName, bytes] of data) attach(fileName, bytes);
    await solve();
  } catch (error) {
    failure.value = failureOf(error);
  }
}
