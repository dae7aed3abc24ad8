/** `npm run bench [-- --size 128] [part…]` measures the speed and memory targets on this machine's adapter. */
import { parseArgs } from 'node:util';
import { openEntry } from '../harness/bundle.ts';
import type { Session } from '../harness/session.ts';
import { benchMedia, profileMedium } from './against-hypre.ts';
import { benchChecks } from './checks.ts';
import { benchCommand } from './command.ts';
import { benchFlow } from './flow.ts';
import type * as Page from './page.ts';
import { benchRefinement } from './refinement.ts';
import { printVerdicts, type Verdict } from './report.ts';
import { benchAccuracy, benchInterface, benchLargest, benchSizes } from './scaling.ts';

const parts: Record<string, (session: Session<typeof Page>, size: number) => Promise<Verdict[]>> = {
  media: benchMedia,
  async profile(session, size) {
    for (const name of ['uniform', 'bubbles'] as const) await profileMedium(session, name, size);
    return [];
  },
  accuracy: benchAccuracy,
  sizes: benchSizes,
  interface: benchInterface,
  refinement: benchRefinement,
  flow: (_, size) => benchFlow(size),
  checks: benchChecks,
  command: benchCommand,
  largest: benchLargest,
};

const { values, positionals } = parseArgs({
  options: { size: { type: 'string', default: '128' } },
  allowPositionals: true,
});
const size = Number(values.size);
const chosen = positionals.length > 0 ? positionals : Object.keys(parts).filter((part) => part !== 'largest');
if (!Number.isInteger(size) || size < 32 || chosen.some((part) => !Object.hasOwn(parts, part))) {
  console.error(`Give --size a whole number of at least 32, and parts among: ${Object.keys(parts).join(', ')}.`);
  process.exit(2);
}

const session = await openEntry<typeof Page>(new URL('../../bench/page.ts', import.meta.url));
try {
  console.log(`Adapter: ${session.adapter.name}. The targets are stated for --size 128.`);
  for (const part of chosen) {
    const verdicts = await parts[part](session, size);
    if (verdicts.length > 0) printVerdicts(`Targets: ${part}`, verdicts);
  }
} finally {
  await session.close();
}
