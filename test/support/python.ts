import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';

/** Runs a script in a folder, with `input` as a variable of that name, and parses what it prints as JSON. */
export type Python = <Output>(script: string, folder: string, input?: unknown) => Output;

/** The first Python that has all the modules. Finding none is a failure: a check that cannot run has not passed. */
export function findPython(...modules: string[]): Python {
  const candidates = [process.env.PYTHON, 'python3', '/usr/bin/python3'].filter((name) => name !== undefined);
  const probe = ['-c', `import ${modules.join(', ')}`];
  const executable = candidates.find((name) => name && spawnSync(name, probe).status === 0);
  if (!executable) {
    throw new Error(`None of ${candidates.join(', ')} imports ${modules.join(', ')}. Install them, or set PYTHON.`);
  }
  return (script, folder, input = null) => {
    const program = `import json, sys\ninput = json.load(sys.stdin)\n${script}`;
    const options = { cwd: folder, input: JSON.stringify(input), encoding: 'utf8', maxBuffer: 2 ** 28 } as const;
    const { status, stdout, stderr } = spawnSync(executable, ['-c', program], options);
    if (status !== 0) throw new Error(`Python failed:\n${stderr}`);
    return JSON.parse(stdout);
  };
}

/** A folder for exchanging files with Python, removed when the running test ends. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'vcycle-peer-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}
