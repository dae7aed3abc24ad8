/** The checks of `--interface-out`. */
import { invalidInput } from '../errors.ts';

export function checkInterfaceOut(path: string, hasSurface: boolean): void {
  if (!hasSurface) throw invalidInput('--interface-out', 'the problem has no interface and no body. Use --out.');
  if (!path.toLowerCase().endsWith('.csv')) throw invalidInput('--interface-out', `"${path}" must end in .csv.`);
}
