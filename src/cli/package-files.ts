import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';

/** A file of the installed package. The package is found by its name, since bundling moves this code. */
export function packageFile(path: string): URL {
  return new URL(path, pathToFileURL(createRequire(import.meta.url).resolve('vcycle/package.json')));
}
