import { type CommandContext, type Outcome, withBrowser } from './command.ts';
import { exitStatus } from './failure.ts';
import { infoSummary } from './text.ts';

export function info(context: CommandContext): Promise<Outcome> {
  return withBrowser(context, async (session) => {
    const device = await session.call('deviceInfo', [], { signal: context.signal });
    const { version, path } = session.runtime;
    const browser = { version, path };
    return { status: exitStatus.success, json: { browser, ...device }, text: infoSummary(browser, device) };
  });
}
