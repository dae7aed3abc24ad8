import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';

/** The command lines of the running processes that mention `text`. */
export function processesMentioning(text: string): string[] {
  return commandLines().filter((line) => line.includes(text));
}

function commandLines(): string[] {
  const linesFrom = (command: string, ...args: string[]) =>
    execFileSync(command, args, { encoding: 'utf8', maxBuffer: 2 ** 26 }).split('\n');
  if (process.platform === 'win32') return linesFrom('powershell', '(Get-CimInstance Win32_Process).CommandLine');
  if (process.platform !== 'linux') return linesFrom('ps', '-Aww', '-o', 'args');
  // A bare Linux has no ps.
  return readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name))
    .flatMap((pid) => {
      try {
        return [readFileSync(`/proc/${pid}/cmdline`, 'utf8')];
      } catch {
        return [];
      }
    });
}
