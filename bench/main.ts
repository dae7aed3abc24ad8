/** `npm run bench [-- --size 128 --backend wasm] [part…]` measures the speed and memory targets on this machine. */
import { parseArgs } from 'node:util';
import { benchMedia, profileMedium } from './against-hypre.ts';
import { benchChecks } from './checks.ts';
import { benchCommand } from './command.ts';
import { benchConvection } from './convection.ts';
import { wasmEngine, webgpuEngine, type Engine } from './engine.ts';
import { benchFlow } from './flow.ts';
import { benchRefinement } from './refinement.ts';
import { printVerdicts, type Verdict } from './report.ts';
import { benchAccuracy, benchInterface, benchLargest, benchSizes } from './scaling.ts';
import { benchSmoother, benchStokes, benchThreads } from './wasm.ts';

const starters = { wasm: wasmEngine, webgpu: webgpuEngine };
const engines: Engine[] = [];

/** A part is measured on each back end in turn, or on the one that it is `only` for. */
const parts: Record<string, { run(engine: Engine, size: number): Promise<Verdict[]>; only?: Engine['backend'] }> = {
  media: { run: benchMedia },
  profile: {
    async run(engine, size) {
      for (const name of ['uniform', 'bubbles'] as const) await profileMedium(engine, name, size);
      return [];
    },
  },
  smoother: { run: benchSmoother, only: 'wasm' },
  threads: { run: benchThreads, only: 'wasm' },
  stokes: { run: async (_, size) => (engines.length > 1 ? benchStokes(engines, size) : []), only: 'wasm' },
  accuracy: { run: benchAccuracy },
  sizes: { run: benchSizes },
  interface: { run: benchInterface },
  refinement: { run: benchRefinement },
  convection: { run: benchConvection, only: 'wasm' },
  flow: { run: (_, size) => benchFlow(size), only: 'webgpu' },
  checks: { run: benchChecks },
  command: { run: benchCommand },
  largest: { run: benchLargest, only: 'webgpu' },
};

const { values, positionals } = parseArgs({
  options: { size: { type: 'string', default: '128' }, backend: { type: 'string' } },
  allowPositionals: true,
});
const size = Number(values.size);
const chosen = positionals.length > 0 ? positionals : Object.keys(parts).filter((part) => part !== 'largest');
const wanted = Object.entries(starters).filter(([backend]) => backend === (values.backend ?? backend));
if (!Number.isInteger(size) || size < 32 || wanted.length === 0 || chosen.some((part) => !Object.hasOwn(parts, part))) {
  console.error(
    `Give --size a whole number of at least 32, --backend wasm or webgpu, and parts among: ${Object.keys(parts).join(', ')}.`,
  );
  process.exit(2);
}

try {
  for (const [, start] of wanted) engines.push(await start());
  console.log(`Back ends: ${engines.map(({ name }) => name).join('; ')}. The targets are stated for --size 128.`);
  for (const part of chosen) {
    const { run, only } = parts[part];
    for (const engine of engines.filter(({ backend }) => backend === (only ?? backend))) {
      console.log(`\n## ${part}: ${engine.name}`);
      const verdicts = await run(engine, size);
      if (verdicts.length > 0) printVerdicts(`Targets on ${engine.name}`, verdicts);
    }
  }
} finally {
  for (const engine of engines) await engine.close();
}
