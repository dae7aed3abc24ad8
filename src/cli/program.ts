/** The commands and their options. */
import { Command, CommanderError } from 'commander';
import { readFileSync } from 'node:fs';
import { checkBackend, type StatedBackend } from '../backend/options.ts';
import type { BackendChoice } from '../backend/types.ts';
import { invalidInput } from '../errors.ts';
import { QUOTED_NUMBER } from '../io/problem-document.ts';
import { cells } from '../problem/format/box.ts';
import { count, tolerance } from '../problem/format/numbers.ts';
import { parse } from '../problem/format/schema.ts';
import { parseMedia } from './bench-options.ts';
import type { BenchFlags } from './bench.ts';
import type { CommandContext, Outcome } from './command.ts';
import type { ConvergeFlags } from './converge.ts';
import { packageFile } from './package-files.ts';
import { DEFAULT_PORT, serve, type ServeFlags } from './serve.ts';
import { solve, type SolveFlags } from './solve.ts';

const EPILOGUE = `
Exit status: 0 converged, 1 not converged, 2 bad input, 3 no browser, adapter or memory.
WebGPU runs in a headless browser: set CHROME_PATH to choose it. WebAssembly needs none.`;

/** Text that is not a number stays text, so that the error message can quote it. */
function numberOrText(text: string): number | string {
  return QUOTED_NUMBER.test(text) ? Number(text) : text;
}

function parseCounts(flag: string, text: string, example: string): number[] {
  if (!/^\s*\d+\s*(,\s*\d+\s*)*$/.test(text)) {
    throw invalidInput(flag, `expected whole numbers with commas between them, such as ${example}, got "${text}".`);
  }
  return text.split(',').map((word) => parse(count, flag, Number(word)));
}

function parseWhole(flag: string, text: string, least: number, most: number): number {
  if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
  throw invalidInput(flag, `expected a whole number from ${least} to ${most}, got "${text}".`);
}

const parsePort = (text: string) => parseWhole('--port', text, 0, 65535);
const parseRepeats = (text: string) => parseWhole('--repeats', text, 1, 1000);
const parseCells = (text: string) => parse(cells, '--cells', parseCounts('--cells', text, '64,64,64'));
const parseSizes = (text: string) => parseCounts('--sizes', text, '32,64,128');
const parseTolerance = (text: string) => parse(tolerance, '--tolerance', numberOrText(text));
const collect = (path: string, earlier: string[] = []) => [...earlier, path];

function checked<Flags extends StatedBackend>(flags: Flags): Flags & BackendChoice {
  return { ...flags, ...checkBackend(flags, '--') };
}

/** Gives no outcome for --help and --version. */
export async function runProgram(args: string[], context: CommandContext): Promise<Outcome | undefined> {
  const { version } = JSON.parse(readFileSync(packageFile('package.json'), 'utf8')) as { version: string };
  let outcome: Outcome | undefined;

  const program = new Command('vcycle')
    .description('Solves −∇·(β∇u) + σu = f on a box, by multigrid on WebGPU or WebAssembly.')
    .version(version)
    .addHelpText('after', EPILOGUE)
    .exitOverride()
    .configureOutput({
      writeOut: (text) => context.terminal.print(text.replace(/\n$/, '')),
      writeErr: (text) => context.terminal.note(text.replace(/\n$/, '')),
      outputError: () => {},
    });

  program
    .command('solve')
    .description('solve a problem, and write its solution')
    .argument('<problem>', 'the problem file, in JSON')
    .option('--cells <nx,ny,nz>', 'cell counts, in place of grid.cells', parseCells)
    .option('--tolerance <residual>', 'in place of solver.tolerance', parseTolerance)
    .option('--out <file>', 'write a .npy, .npz, .vti, .vthb or .png file; may be repeated', collect)
    .option('--interface-out <file>', 'write the values on the interface or body to a .csv file')
    .option('--fluxes', 'add the fluxes to .npz and .vti files')
    .option('--write-unconverged', 'write the files even if the solve does not converge')
    .option('--json', 'print the report as one JSON object')
    .action(async (path: string, flags: SolveFlags) => void (outcome = await solve(path, checked(flags), context)));

  program
    .command('converge')
    .description('solve on several grids, and give the errors and orders')
    .argument('<problem>', 'the problem file, in JSON')
    .requiredOption('--sizes <n,n,n>', 'cells along x; the other axes keep their proportion', parseSizes)
    .option('--tolerance <residual>', 'in place of solver.tolerance', parseTolerance)
    .option('--json', 'print the study as one JSON object')
    .action(async (path: string, flags: ConvergeFlags) => {
      const { converge } = await import('./converge.ts');
      outcome = await converge(path, checked(flags), context);
    });

  program
    .command('bench')
    .description('measure how the solver scales on this machine')
    .option(
      '--sizes <n,n,n>',
      'cells a side; default 16 to 256 on a GPU, to 128 on wasm, to 64 on a software adapter',
      parseSizes,
    )
    .option('--media <names>', 'any of uniform,flat,lognormal,bubbles,baffles,porous; default all', parseMedia)
    .option('--repeats <count>', 'timed solves after the warm-up; default 3', parseRepeats)
    .option('--out <file>', 'write a .json, .csv or .svg file; may be repeated; default all three', collect)
    .option('--compare <file>', 'lay a saved study over the plots; may be repeated', collect)
    .option('--json', 'print the study as one JSON object')
    .action(async (flags: BenchFlags) => {
      const { bench } = await import('./bench.ts');
      outcome = await bench(checked(flags), context);
    });

  program
    .command('serve')
    .description('serve the web app on this machine')
    .option('--port <number>', `default ${DEFAULT_PORT}, or a free one if that is taken`, parsePort)
    .action(async (flags: ServeFlags) => void (outcome = await serve(flags, context)));

  program
    .command('info')
    .description('show which back end would be used, and the largest grid of each')
    .option('--json', 'print one JSON object')
    .action(async (flags: StatedBackend) => {
      const { info } = await import('./info.ts');
      outcome = await info(checked(flags), context);
    });

  for (const command of program.commands.filter((command) => command.name() !== 'serve')) {
    command
      .option('--backend <name>', 'auto, webgpu or wasm; auto takes a GPU for a large problem, and otherwise wasm')
      .option('--threads <count>', 'for wasm; default one for each core, up to 8', numberOrText);
  }

  try {
    await program.parseAsync(args, { from: 'user' });
  } catch (error) {
    if (!(error instanceof CommanderError && error.exitCode === 0)) throw error;
  }
  return outcome;
}
